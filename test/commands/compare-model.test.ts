import { expect } from 'chai';
import { parseNpy, scratchFolder } from '../support/files.js';

describe('raybeam compare on a model', () => {
  const folder = scratchFolder();
  const grid = { shape: [13, 5], spacing: 100 };
  const words = 'compare m.json --source 210,300 --frequency 10 --threads 1';

  it('writes the maps that its shares count, with a sidecar and a picture', () => {
    folder.write('m.json', JSON.stringify({ grid, velocity: 1500, lengthUnit: 'm' }));
    const { trust, shares, maps } = folder.summary(`${words} --tolerance 0.03 --out a.npy --plot a.svg`);
    const { shape, values } = parseNpy(folder.bytes('a.npy'));
    expect(trust).to.equal('yes');
    expect(shape.slice(0, 3)).to.deep.equal([4, ...maps.shape]);
    const beams = values.subarray(values.length / 4, values.length / 2).filter(Number.isFinite);
    expect(beams.filter((gap) => gap <= 0.03).length / beams.length).to.equal(shares.beams);
    expect(JSON.parse(folder.text('a.npy.json')).maps).to.deep.equal(['rays', 'beams', 'table', 'arrivals']);
    expect(folder.summary('info a.npy').shape).to.deep.equal(maps.shape);
    expect(folder.text('a.svg')).to.include('Beams against the full wave');
  });

  it('answers in words, and needs a frequency', () => {
    folder.write('m.json', JSON.stringify({ grid, velocity: 1500, vs: 800, epsilon: 0.1 }));
    expect(folder.run(words).stdout).to.match(/^Unknown: .*\nThe table is within/);
    folder.refuses('compare m.json --source 210,300', '--frequency');
  });
});
