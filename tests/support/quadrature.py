"""The two analytic methods the slow and plain way, with adaptive quadrature and root finding."""

import math

from scipy import integrate, optimize, special


def normal_pdf(x, mean, sd):
    return math.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * math.sqrt(2 * math.pi))


def p_sro(interarrival_s, mean_s, sd_s, rot_mean_s, rot_sd_s, tolerance=1e-8):
    """Gamma separation, and normal occupancy."""
    shape, rate, busy = (mean_s / sd_s) ** 2, mean_s / sd_s**2, mean_s / interarrival_s

    def interval_cdf(t):
        def landed(s):
            density = rate * math.exp((shape - 1) * math.log(rate * s) - rate * s - math.lgamma(shape))
            return density * (busy - (1 - busy) * math.expm1((s - t) / interarrival_s))

        return integrate.quad(landed, 0, t, epsabs=0, epsrel=tolerance, points=[min(mean_s, t)])[0]

    def overlap(t):
        return normal_pdf(t, rot_mean_s, rot_sd_s) * interval_cdf(t)

    ends = max(rot_mean_s - 10 * rot_sd_s, 0), rot_mean_s + 20 * rot_sd_s
    return integrate.quad(overlap, *ends, epsabs=0, epsrel=tolerance, points=[rot_mean_s])[0]


def integrity_bound(sigma, sigma_ne, alert, rate):
    """The bound that a measured position within the alert bound, plus its error, passes at this rate."""

    def excess(bound):
        def beyond(measured):
            return normal_pdf(measured, 0, sigma) * special.ndtr((measured - bound) / sigma_ne)

        points = [min(max(bound + step * sigma_ne, -alert), alert) for step in (-8, 0, 8)]
        return (
            2 * integrate.quad(beyond, -alert, alert, epsabs=rate * 1e-9, epsrel=1e-9, points=points)[0]
            - rate
        )

    return optimize.brentq(excess, 0, alert + 10 * sigma_ne)
