"""Times SciPy's solve_ivp on a fan of dynamic rays in a spline. Reads a job as JSON on stdin, and prints JSON."""
import json
import sys
import time

import numpy as np
from scipy.integrate import solve_ivp
from scipy.interpolate import RectBivariateSpline

job = json.load(sys.stdin)
nx, nz = job["shape"]
spline = RectBivariateSpline(*(job["spacing"] * np.arange(n) for n in (nx, nz)), np.reshape(job["velocity"], (nx, nz)))
ORDERS = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]


def rate(_, state):
    x, z, px, pz, dx, dz, dpx, dpz = state
    c, cx, cz, cxx, cxz, czz = (float(spline.ev(x, z, i, j)) for i, j in ORDERS)
    p2, dc = px * px + pz * pz, cx * dx + cz * dz
    pull = p2 * dc + 2 * c * (px * dpx + pz * dpz)
    return [
        c * c * px, c * c * pz, -c * p2 * cx, -c * p2 * cz,
        c * c * dpx + 2 * c * dc * px, c * c * dpz + 2 * c * dc * pz,
        -pull * cx - c * p2 * (cxx * dx + cxz * dz), -pull * cz - c * p2 * (cxz * dx + czz * dz),
    ]


slowness = 1 / float(spline.ev(*job["source"]))
size = job["spacing"] * (min(nx, nz) - 1)
# The same scales as raybeam's error control, which is 100 times looser for the paraxial column.
allowed = job["tolerance"] * np.repeat([size, slowness, 100 * size, 100 * slowness], 2)
started = time.perf_counter()
ends = []
for angle in job["angles"]:
    sin, cos = slowness * np.sin(angle), slowness * np.cos(angle)
    start = [*job["source"], sin, cos, 0, 0, cos, -sin]
    ends.append(solve_ivp(rate, [0, job["time"]], start, method=job["method"], rtol=1e-13, atol=allowed).y[:2, -1].tolist())
print(json.dumps({"seconds": time.perf_counter() - started, "ends": ends}))
