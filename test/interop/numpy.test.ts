import { expect } from 'chai';
import { readModel } from 'raybeam/node';
import { scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';

describe('NumPy', () => {
  const folder = scratchFolder();

  it('reads our multivalued tables', () => {
    folder.write(
      'm.json',
      JSON.stringify({ grid: { shape: [5, 4], spacing: 10 }, layers: [{ velocity: 1000 }], top: {} }),
    );
    folder.summary('arrivals m.json --source 10,10 0,10 --out a.npz');
    const script = `archive = np.load('a.npz')
first, end = archive['1/offsets'][4 * 4 + 1:][:2]
print(json.dumps([json.loads(archive['raybeam.json'])['grid']['shape'], *(archive[name][first:end].astype(float).round(4).tolist() for name in ('1/time', '1/phase'))]))`;
    expect(python(folder.path(), script)).to.deep.equal([
      [5, 4],
      [0.04, 0.0447],
      [0, 180],
    ]);
  });

  it('reads our complex fields', () => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [41], spacing: 10 }, velocity: 1000 }));
    folder.summary('wave m.json --source 0 --frequency 10 --out p.npy');
    const script = `p = np.load('p.npy')
k, z = np.pi / 50, 10 * np.arange(20, 41)
print(json.dumps([str(p.dtype), float(abs(p[20:] / (0.5j / k * np.exp(1j * k * z)) - 1).max()) < 1e-3]))`;
    expect(python(folder.path(), script)).to.deep.equal(['complex64', true]);
  });

  it('reads their deflated columns', () => {
    folder.write('m.json', JSON.stringify({ grid: { shape: [41, 41], spacing: 10 }, velocity: 1000 }));
    folder.summary('arrivals m.json --source 200,0 --method slowness-matching --aperture 40 --out a.npz');
    const script = `archive = np.load('a.npz')
first = archive['0/offsets'][20 * 41 + 40]
print(json.dumps([archive.zip.getinfo('0/caustics.npy').compress_type, int(archive['0/caustics'].max()), round(float(archive['0/time'][first]), 4)]))`;
    expect(python(folder.path(), script)).to.deep.equal([8, 0, 0.4]);
  });

  it('writes arrays that we read: every real dtype, in both byte orders and both memory orders', async () => {
    const names = python(
      folder.path(),
      `a = np.arange(1, 25).reshape(2, 3, 4)
names = []
for code in 'f2 f4 f8 g i1 i2 i4 i8 u1 u2 u4 u8'.split():
    for order in '<>':
        for layout in 'CF':
            names.append(f'{len(names)}.npy')
            np.save(names[-1], np.array(a, dtype=order + code, order=layout))
np.savetxt('a.txt', a.reshape(6, 4), header='speeds')
print(json.dumps(names))`,
    );
    expect(names).to.have.length(48);
    for (const name of [...names, 'a.txt']) {
      const { medium } = await readModel(folder.path(name), { spacing: 1, shape: [2, 3, 4] });
      expect([...medium.velocity], name).to.deep.equal(Array.from({ length: 24 }, (_, index) => index + 1));
    }
  });

  it('reads the tables that we write', () => {
    folder.write('m.json', '{"grid": {"shape": [4, 5, 6], "spacing": [1, 2, 3]}, "velocity": 1}');
    folder.summary('table m.json --source 0,0,0 1,4,9 --out t.npy');
    folder.summary('convert t.npy t.csv');
    const [dtype, shape, error, csvError] = python(
      folder.path(),
      `t = np.load('t.npy')
x, y, z = np.meshgrid(np.arange(4), 2 * np.arange(5), 3 * np.arange(6), indexing='ij')
error = abs(t[1] - np.sqrt((x - 1)**2 + (y - 4)**2 + (z - 9)**2)).max()
rows = np.genfromtxt('t.csv', delimiter=',', names=True)
print(json.dumps([str(t.dtype), t.shape, error, abs(rows['time'] - t.ravel()).max()]))`,
    );
    expect([dtype, shape, csvError]).to.deep.equal(['float32', [2, 4, 5, 6], 0]);
    expect(error).to.be.below(1e-5);
  });
});
