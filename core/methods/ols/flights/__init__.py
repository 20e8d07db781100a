"""The flights: from tracks or built in, cut at sections across each runway's centreline."""
