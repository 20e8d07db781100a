"""How the other aircraft fly, and the closed-form rate of meeting them."""
