// The GPU back ends in Node, on whatever adapter there is. CI has Mesa's software renderer.
import { expect } from 'chai';
import { Grid, isotropic, propagate } from 'raybeam';
import { pstdOperator, timeReversal, waveformProblem } from 'raybeam/inverse';
import { findAdapter } from '../../dist/waves/backends/webgpu/node/entry.js';
import { below, expectRejection } from '../support/checks.js';
import { runCase, runOperations } from '../support/gpu-cases.js';
import { itMatchesTheCpu } from '../support/gpu-checks.js';
import { tinyMedium, tinySurvey } from '../support/ring-surveys.js';
import { noise, relativeError } from '../support/waves.js';

const call = (name, ...inputs) => ({ runCase, runOperations })[name](...inputs);
const backend = 'webgpu';

describe('WebGPU in Node', () => {
  // The last two have lines that are too long for a workgroup's memory.
  itMatchesTheCpu(backend, /./, call, [
    [1, 3, 5000],
    [1, 2311, 2],
  ]);

  const square = (side) => isotropic({ grid: new Grid({ shape: [side, side], spacing: 1 }), velocity: 1 });
  const bump = {
    backend,
    initial: (x, z) => Math.exp(-((x - 8) ** 2 + (z - 8) ** 2) / 9),
    boundary: 'periodic',
  };

  it('stops when its device is lost', async () => {
    const gpuDevice = await (await findAdapter()).requestDevice();
    const onProgress = ({ done }) => done > 100 && gpuDevice.destroy();
    await expectRejection(
      propagate(square(16), { ...bump, gpuDevice, steps: 1000, onProgress }),
      'device-lost',
    );
  });

  it("refuses a grid beyond a device's limits, and spreads the one that it names over several buffers", async () => {
    const real = await (await findAdapter()).requestDevice();
    const { maxComputeWorkgroupStorageSize, maxBufferSize } = real.limits;
    const limits = {
      maxComputeWorkgroupStorageSize,
      maxBufferSize,
      maxStorageBufferBindingSize: 1 << 18,
      maxStorageBuffersPerShaderStage: 4,
    };
    const gpuDevice = new Proxy(real, {
      get: (own, key) => (key === 'limits' ? limits : (own[key]?.bind?.(own) ?? own[key])),
    });
    const { message } = await expectRejection(
      propagate(square(400), { ...bump, gpuDevice, steps: 3 }),
      'too-large',
      'would fit',
    );
    const side = Math.floor(Math.sqrt(Number(/about (\d+)/.exec(message)[1])));
    expect(side).to.be.above(120);
    const [own, cpu] = [
      await propagate(square(side), { ...bump, gpuDevice, steps: 3 }),
      await propagate(square(side), { ...bump, backend: 'cpu', steps: 3 }),
    ];
    expect(own.at([9, 9])).to.be.closeTo(cpu.at([9, 9]), 1e-5);
    real.destroy();
  });
});

describe('gpu.js in Node', () => {
  itMatchesTheCpu('gpujs', /gpu\.js/, call);
});

describe('photoacoustics on a GPU', () => {
  const medium = isotropic({
    grid: new Grid({ shape: [13, 11], spacing: 1 }),
    velocity: (x, z) => 1 + (x + z) / 99,
  });
  async function productsOn(backend) {
    const options = {
      backend,
      sensors: [
        [0.5, 3.3],
        [11, 9],
      ],
      timeStep: 0.3,
      layer: 4,
    };
    const operator = pstdOperator(medium, { ...options, steps: 70 });
    const traces = await operator.forward(Float64Array.from(noise(operator.columns)));
    const back = await operator.adjoint(traces);
    await operator.close();
    const { pressure } = await timeReversal(medium, {
      ...options,
      data: [traces.slice(0, 70), traces.slice(70)],
    });
    return [traces, back, pressure];
  }

  for (const own of ['webgpu', 'gpujs'])
    it(`matches the CPU, on ${own}`, async () => {
      const [found, expected] = [await productsOn(own), await productsOn('cpu')];
      below(own, Math.max(...found.map((values, nth) => relativeError(values, expected[nth]))), 1e-4);
    });
});

describe("a waveform misfit's gradient", () => {
  for (const name of ['webgpu', 'gpujs'])
    it(`is the CPU's on ${name}, from checkpoints too`, async () => {
      const whole = await tinySurvey(tinyMedium(1));
      const survey = {
        ...whole,
        sources: whole.sources.slice(0, 1),
        data: whole.data.slice(0, 3 * whole.steps),
      };
      const gradientOn = async (options) => {
        const problem = waveformProblem(tinyMedium(0), survey, { layer: 4, maxVelocity: 1.15, ...options });
        const { gradient } = await problem.misfit(tinyMedium(0), 'absorption');
        await problem.close();
        return gradient;
      };
      below(
        name,
        relativeError(await gradientOn({ backend: name, megabytes: 0.27 }), await gradientOn({})),
        1e-4,
      );
    });
});
