"""Times eikonalfm's factored second-order solver. Multiplying the factor back in is not timed."""
import json
import sys
import time

import eikonalfm
import numpy as np

job = json.loads(sys.argv[1])
velocity = np.fromfile("velocity.f32", "<f4").reshape(job["shape"]).astype(float)
spacing = [float(job["spacing"])] * velocity.ndim

seconds = []
for _ in range(2):
    started = time.perf_counter()
    factor = eikonalfm.factored_fast_marching(velocity, job["sourceNode"], spacing, 2)
    seconds.append(time.perf_counter() - started)

(factor * eikonalfm.distance(velocity.shape, spacing, job["sourceNode"], indexing="ij")).tofile("times.bin")
print(json.dumps({"solve": seconds}))
