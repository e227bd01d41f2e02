"""Times scipy.fft, FFTW, or steps of the same k-space scheme in NumPy, on one thread. Reads a JSON job, and prints JSON."""
import ctypes
import json
import sys
import time

import numpy as np
from scipy import fft

job = json.load(sys.stdin)
shape = tuple(job["shape"])


def best_of(action, rounds):
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def transforms():
    real = np.random.default_rng(1).random(shape, np.float32)
    whole = (real + 1j * real).astype(np.complex64)
    return {"real": best_of(lambda: fft.rfftn(real), 15), "complex": best_of(lambda: fft.fftn(whole), 15)}


def fftw_transforms():
    """With measured plans, and into arrays that exist."""
    fftw = ctypes.CDLL("libfftw3f.so.3")
    for function in (fftw.fftwf_plan_dft, fftw.fftwf_plan_dft_r2c, fftw.fftwf_malloc):
        function.restype = ctypes.c_void_p
    sizes, size = (ctypes.c_int * len(shape))(*shape), 8 * int(np.prod(shape))
    source, target = (ctypes.c_void_p(fftw.fftwf_malloc(ctypes.c_size_t(size))) for _ in range(2))
    plans = {
        "real": fftw.fftwf_plan_dft_r2c(len(shape), sizes, source, target, 0),
        "complex": fftw.fftwf_plan_dft(len(shape), sizes, source, target, -1, 0),
    }
    ctypes.memset(source, 0, size)
    return {kind: best_of(lambda: fftw.fftwf_execute(ctypes.c_void_p(plan)), 30) for kind, plan in plans.items()}


def along(values, axis):
    return values.reshape([-1 if other == axis else 1 for other in range(len(shape))])


def steps():
    """The spacing is 1. Whatever can be is computed beforehand, and the rest in place and in float32."""
    layer, dt, reference = job["layer"], job["timeStep"], job["reference"]
    speed, density, pressure = (np.fromfile(job[name], np.float32).reshape([n - 2 * layer for n in shape]) for name in ("speed", "density", "initial"))
    speed, density, pressure = np.pad(speed, layer, "edge"), np.pad(density, layer, "edge"), np.pad(pressure, layer)
    axes = range(len(shape))
    k = [along(2 * np.pi * (fft.rfftfreq if axis == axes[-1] else fft.fftfreq)(shape[axis]), axis) for axis in axes]
    kappa = np.sinc(reference * dt * np.sqrt(sum(part**2 for part in k)) / (2 * np.pi))
    ahead, behind = ([(1j * part * kappa * np.exp(sign * 0.5j * part)).astype(np.complex64) for part in k] for sign in (1, -1))

    def damping(axis, shift):
        place = np.arange(shape[axis]) + shift
        depth = np.maximum(0, np.maximum(layer - place, place - (shape[axis] - layer - 1))) / (layer + 0.5)
        return along(np.exp(-speed.max() * dt * depth**4).astype(np.float32), axis)

    on_nodes, between = ([damping(axis, shift) for axis in axes] for shift in (0, 0.5))
    push = [2 * dt / (density + np.roll(density, -1, axis)) for axis in axes]
    squeeze, stiffness = dt * density, speed**2
    parts = [pressure / stiffness / len(shape) for _ in axes]
    velocity = [push[axis] / 2 * fft.irfftn(ahead[axis] * fft.rfftn(pressure), shape) for axis in axes]

    def update(field, factor, spectrum, weight):
        change = fft.irfftn(spectrum, shape, overwrite_x=True)
        change *= weight
        field *= factor
        field -= change
        field *= factor

    def step():
        spectrum = fft.rfftn(pressure)
        for axis in axes:
            update(velocity[axis], between[axis], ahead[axis] * spectrum, push[axis])
        for axis in axes:
            spectrum = fft.rfftn(velocity[axis])
            spectrum *= behind[axis]
            update(parts[axis], on_nodes[axis], spectrum, squeeze)
        np.add(parts[0], parts[1], out=pressure)
        for part in parts[2:]:
            np.add(pressure, part, out=pressure)
        np.multiply(pressure, stiffness, out=pressure)

    seconds = best_of(lambda: [step() for _ in range(job["batch"])], job["rounds"]) / job["batch"]
    assert pressure.dtype == velocity[0].dtype == np.float32
    pressure[(slice(layer, -layer),) * len(shape)].tofile(job["result"])
    return {"seconds": seconds}


print(json.dumps(steps() if "layer" in job else fftw_transforms() if "fftw" in job else transforms()))
