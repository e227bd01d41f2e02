import { expect } from 'chai';
import { readModel } from 'raybeam/node';
import { expectClose } from '../support/checks.js';
import { npyBytes, scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';

// Exact in every type used below.
const SPEEDS = Array.from({ length: 60 }, (_, index) => 1500 + 10 * index);
const ARRAY = 'v = (1500 + 10 * np.arange(60.)).reshape(3, 4, 5)\n';

describe('other programs', () => {
  const folder = scratchFolder();

  /** Runs a script that prints the names of the files it wrote, and expects the speeds in each. */
  async function expectSpeedsIn(script, options, count) {
    const names = python(folder.path(), `${ARRAY}names = []\n${script}\nprint(json.dumps(names))`);
    expect(names).to.have.length(count);
    const models = [];
    for (const name of names) {
      const model = await readModel(folder.path(name), options);
      expect(model.medium.grid.shape, name).to.deep.equal([3, 4, 5]);
      expectClose(
        [...model.medium.velocity].map((speed) => speed * (model.lengthUnit === 'km' ? 1000 : 1)),
        SPEEDS,
        1e-3,
      );
      models.push(model);
    }
    return models;
  }

  it('segyio writes surveys that we read', () =>
    expectSpeedsIn(
      `import segyio
# Debian's segyio cannot open its own files of format 3.
for code in (1, 2, 5):
  for endian in ('big', 'little'):
    for sorting in (1, 2):
      spec = segyio.spec()
      spec.format, spec.endian, spec.sorting = code, endian, sorting
      spec.ilines, spec.xlines, spec.samples = [5, 6, 7], [10, 12, 14, 16], range(5)
      places = sorted(np.ndindex(3, 4), key=lambda p: p if sorting == 2 else p[::-1])
      names.append(f'{len(names)}.sgy')
      with segyio.create(names[-1], spec) as f:
        for n, (i, j) in enumerate(places):
          f.header[n] = {189: spec.ilines[i], 193: spec.xlines[j]}
          f.trace[n] = v[i, j].astype(f.dtype)`,
      { spacing: 1 },
      12,
    ));

  it('h5py writes files that we read, and ones laid out as MATLAB 7.3 does', () =>
    expectSpeedsIn(
      `import h5py
for dtype in ('<f4', '>f8', '>i2', '<i8'):
  for more in ({}, dict(compression='gzip', shuffle=True, fletcher32=True, chunks=(2, 2, 2))):
    names.append(f'{len(names)}.h5')
    with h5py.File(names[-1], 'w', libver='latest' if more else 'earliest') as f:
      f.create_dataset('a/b/speed', data=v.astype(dtype), **more)
      f['a/broken'] = h5py.SoftLink('/nowhere')
      f['title'] = 'text'
names.append('v73.mat')
with h5py.File('v73.mat', 'w', userblock_size=512) as f:
  f['vel'] = v.T
  f['vel'].attrs['MATLAB_class'] = np.bytes_('double')
  f['note'] = np.ones((7, 2), 'u2')
  f['note'].attrs['MATLAB_class'] = np.bytes_('char')
with open('v73.mat', 'r+b') as f: f.write(b'MATLAB 7.3 MAT-file'.ljust(124) + b'\\x00\\x02IM')`,
      { spacing: 1 },
      9,
    ));

  it('SciPy and NumPy write .mat and .npz files that we read', () =>
    expectSpeedsIn(
      `import scipy.io
for dtype in ('f8', 'f4', 'i2', 'u8'):
  for packed in (False, True):
    names += [f'{len(names)}.mat', f'{len(names)}.npz']
    others = dict(note='text', cells=np.array([1, 'a'], object), wave=v * 1j)
    scipy.io.savemat(names[-2], dict(others, c=v.astype(dtype)), do_compression=packed)
    (np.savez_compressed if packed else np.savez)(names[-1], c=np.asfortranarray(v.astype(dtype)), **others)`,
      { spacing: 1 },
      16,
    ));

  it('netCDF4 writes every version, with geographic coordinates that we follow', async () => {
    const models = await expectSpeedsIn(
      `import netCDF4
for form in ('NETCDF3_CLASSIC', 'NETCDF3_64BIT_OFFSET', 'NETCDF3_64BIT_DATA', 'NETCDF4'):
  names.append(form + '.nc')
  with netCDF4.Dataset(names[-1], 'w', format=form) as f:
    axes = dict(time=([0], 'days'), depth=(np.arange(5) * 10, 'km'), latitude=(40.3 - np.arange(4) / 10, 'degrees_north'), longitude=([179.9, 180, -179.9], 'degrees_east'))
    for name, (values, unit) in axes.items():
      f.createDimension(name, None if name == 'time' else len(values))
      f.createVariable(name, 'f4', (name,))[:] = values
      f[name].units = unit
    f.createVariable('vs', 'f4', tuple(axes), fill_value=99999.)[0] = v[:, ::-1].T / 1000
    f['vs'].units = 'km.s-1'`,
      {},
      4,
    );
    for (const { medium } of models)
      expect(medium.grid).to.deep.include({ geographic: true, spacing: [0.1, 0.1, 10] });
    for (const { medium } of models) expectClose(medium.grid.origin, [179.9, 40, 0], 1e-5);
  });

  it('segyio and h5py read the models and the tables that we write', () => {
    folder.write('v.npy', npyBytes('<f4', [3, 4, 5], Float32Array.from(SPEEDS)));
    for (const name of ['m.segy', 'm.h5'])
      folder.summary(`convert v.npy ${name} --spacing 25,12.5,10 --origin 1000,0,0 --length-unit m`);
    folder.summary('convert v.npy line.segy --shape 12,5 --spacing 10');
    for (const name of ['t.h5', 't.npy'])
      folder.summary(`table m.segy --source 1000,0,0 1050,20,7 --precision float64 --out ${name}`);
    const facts = python(
      folder.path(),
      `import segyio, h5py
${ARRAY}with segyio.open('m.segy') as s, segyio.open('line.segy', ignore_geometry=True) as line, h5py.File('m.h5') as m, h5py.File('t.h5') as t:
  last = s.header[11]
  print(json.dumps(dict(
    equal=[np.array_equal(a, b) for a, b in [(segyio.tools.cube(s), v), (line.trace.raw[:], v.reshape(12, 5)), (m['velocity'], v), (t['traveltimes'], np.load('t.npy'))]],
    depths=s.samples.tolist(), corner=[last[181] / -last[71], last[185] / -last[71]], text='RAYBEAM' in segyio.tools.wrap(s.text[0]),
    x=m['x'][:].tolist(), sources=len(json.loads(t['raybeam'][()])['sources']))))`,
    );
    expect(facts).to.deep.equal({
      equal: [true, true, true, true],
      depths: [0, 10, 20, 30, 40],
      corner: [1050, 37.5],
      text: true,
      x: [1000, 1025, 1050],
      sources: 2,
    });
  });
});
