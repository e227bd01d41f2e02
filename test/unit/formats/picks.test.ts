import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { readPicks } from 'raybeam/node';
import { expectClose, expectRejection } from '../../support/checks.js';
import { scratchFolder } from '../../support/files.js';

const SGT = `3 # shot/geophone points
#x y
0 1
10 2
20 1.5
3 # measurements
#s g t err
1 2 0.010 0.001
1 3 0.018 0.002
3 2 0.011 0.001
`;
/** Each pick as source x and z, receiver x and z, time and error. */
const PICKS = [
  [0, -1, 10, -2, 0.01, 0.001],
  [0, -1, 20, -1.5, 0.018, 0.002],
  [20, -1.5, 10, -2, 0.011, 0.001],
];
const STATIONS = 'name,x (m),elevation (m)\nA,0,1\nB,10,2\nC,20,1.5\n';

const table = (header, rowOf, separator = ',') =>
  [...header, ...PICKS.map((pick) => rowOf(pick).join(separator))].join('\n');

describe('readPicks', () => {
  const folder = scratchFolder();
  const read = (text, options = {}, name = 'picks.txt') => readPicks(folder.write(name, text), options);
  const flat = ({ picks: { stations, sources, receivers, times, errors } }) =>
    Array.from(times).flatMap((time, pick) => [
      ...stations[sources[pick]],
      ...stations[receivers[pick]],
      time,
      errors[pick],
    ]);
  const inMs = ([sx, sz, rx, rz, time, error]) => [sx, sz, rx, rz, 1000 * time, 1000 * error];

  const FORMS = {
    '.sgt': SGT,
    '.sgt with x and z, in ms': SGT.replace('#x y', '#x\tz')
      .replace('t err', 't/ms err/ms')
      .replace(/0\.0(\d\d)/g, '$1'),
    '.sgt as pyGIMLi saves it':
      '3\n# x y z\n0 1 0\n10 2 0\n20 1.5 0\n4\n# g s err t valid\n2 1 1e-3 1e-2 1\n3 1 2e-3 0.018 1\n1 3 0 -1 0\n2 3 1e-3 0.011 1\n0\n',
    'a bare table': table([], (pick) => pick, ' '),
    'a table in ms, in another order': table(
      ['Line 7 picks', '', 'T_ms;Rx;Rz;Sx;Sz;Err (s)'],
      (pick) =>
        [1000 * pick[4], pick[2], pick[3], pick[0], pick[1], pick[5]].map((value) =>
          String(value).replace('.', ','),
        ),
      ';',
    ),
    'a row of units': table(['src x,src depth,rec x,rec depth,traveltime,sigma', 'm,m,m,m,ms,ms'], inMs),
    'elevations, and km beside m': table(
      ['shot x (m),shot elev (m),geo x (km),geo elev (m),t,err'],
      ([sx, sz, rx, rz, ...rest]) => [sx, -sz, rx / 1000, -rz, ...rest],
    ),
    'a constant y': table([], ([sx, sz, rx, ...rest]) => [sx, 7, sz, rx, 7, ...rest]),
    'GEO-EAS': table(
      ['A survey', '6', 'Sx', 'Sz', 'Rx', 'Rz', 'data travel time [ms]', 'uncertainty std(data) [ms]'],
      inMs,
      '  ',
    ),
  };
  for (const [name, text] of Object.entries(FORMS))
    it(`reads ${name}`, async () => expectClose(flat(await read(text)), PICKS.flat(), 1e-12));

  it('finds named stations in a list, and takes the unit that is given', async () => {
    const stations = folder.write('stations.csv', STATIONS);
    const file = await read('shot,station,time,error\nA,B,10,1\nA,C,18,2\nC,B,11,1\n', {
      stations,
      timeUnit: 'ms',
    });
    expectClose(flat(file), PICKS.flat(), 1e-12);
    expect(file).to.deep.include({ names: ['A', 'B', 'C'], timeUnit: 'ms', lengthUnit: 'm' });
  });

  it("gives stations in a model's unit, and refuses one outside it", async () => {
    const modelOf = (count) => ({
      medium: isotropic({
        grid: new Grid({ shape: [count, 3], spacing: 0.01, origin: [0, -0.01] }),
        velocity: 1,
      }),
      lengthUnit: 'km',
      notes: [],
    });
    expectClose((await read(SGT, { model: modelOf(3) })).picks.stations[2], [0.02, -0.0015], 1e-15);
    await expectRejection(read(SGT, { model: modelOf(2) }), 'outside-grid', 'Line 9', '"3"');
  });

  it('asks for the unit of an .sgt file whose times seem to be in ms', async () => {
    const text = SGT.replace(/0\.0(\d\d)/g, '$1');
    await expectRejection(read(text), 'ambiguous-input', 'line 8', '--time-unit');
    expectClose(flat(await read(text, { timeUnit: 'ms' })), PICKS.flat(), 1e-12);
  });

  it('takes an empty column of errors for none, and matches accents however they are encoded', async () => {
    const stations = folder.write('stations.csv', STATIONS.replace('B', 'É'));
    const { picks, names } = await read('source,receiver,time,error\nA,E\u0301,0.01,\n', { stations });
    expect([names, picks.errors]).to.deep.equal([['A', 'É'], undefined]);
  });

  it('keeps the topography of an .sgt file', async () => {
    expect((await read(`${SGT}2\n#x y\n5 3\n15 0\n`)).surface).to.deep.equal([
      [5, -3],
      [15, 0],
    ]);
  });

  const FAULTS = {
    'a number past the stations': [SGT.replace('1 3 0.018', '1 4 0.018'), 'Line 9', 'names no station'],
    'stations counted from 0': [SGT.replace('1 2 0.010', '0 1 0.010'), 'Line 8', 'numbered 1 to 3'],
    'a negative time': [SGT.replace('0.011', '-0.011'), 'Line 10', 'not negative'],
    'a zero that marks a missing pick': [SGT.replace('0.018', '0'), 'Line 9', 'missing pick'],
    'one time in ms': [SGT.replace('0.018', '18'), 'Line 9', 'units are mixed'],
    'errors in ms': [SGT.replace(/0\.00(\d)$/gm, '$1'), 'Line 8', 'units are mixed'],
    'a file that is cut short': [SGT.replace('3 2 0.011 0.001\n', ''), 'Line 6', '2 follow'],
    'a short row': [SGT.replace('0.018 0.002', '0.018'), 'Line 9', '3 cells'],
    'a column of units that changes': [
      'sx,sz,rx,rz,t,unit\n0,0,9,0,9,ms\n0,0,8,0,0.008,s\n',
      'Line 3',
      'units are mixed',
    ],
    'two phases': ['sx,sz,rx,rz,t,phase\n0,0,9,0,9,P\n0,0,9,0,15,S\n', 'Line 3', 'one phase'],
    'a unit that is unknown': ['sx,sz,rx,rz,t (min)\n0,0,9,0,9\n', 'Line 1', 't (min)'],
    'a header that is not understood': ['a,b,c,d,e\n0,0,9,0,9\n', 'Line 1', 'source x'],
    'no picks': ['sx,sz,rx,rz,t\n', 'no picks'],
  };
  for (const [name, [text, ...parts]] of Object.entries(FAULTS))
    it(`refuses ${name}`, () => expectRejection(read(text), 'bad-file', 'picks.txt', ...parts));

  it('refuses names that are in no list, and a unit against the file', async () => {
    const [text, stations] = ['source,receiver,time (ms)\nA,B,10\nA,D,18\n', folder.write('s.csv', STATIONS)];
    await expectRejection(read(text, { stations }), 'bad-file', 'Line 3', '"D" names no station');
    await expectRejection(read(text), 'missing-metadata', '--stations');
    await expectRejection(read(FORMS['a row of units'], { timeUnit: 's' }), 'invalid-argument', 'in ms');
  });
});
