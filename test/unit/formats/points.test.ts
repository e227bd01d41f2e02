import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { readPoints } from 'raybeam/node';
import { expectRejection } from '../../support/checks.js';
import { scratchFolder } from '../../support/files.js';

const modelOf = (shape, lengthUnit) => ({
  medium: isotropic({ grid: new Grid({ shape, spacing: 1 }), velocity: 1 }),
  lengthUnit,
});
const NAMED = [
  { name: 'Zürich', position: [1500, 2.5] },
  { name: 'B', position: [-3, 40] },
];
const NUMBERED = NAMED.map(({ position }, index) => ({ name: String(index), position }));

describe('readPoints', () => {
  const folder = scratchFolder();
  const read = (data, model = modelOf([2, 2])) => readPoints(folder.write('points.csv', data), model);

  const named = {
    CSV: 'name,x,z\nZürich,1500,2.5\nB,-3,40\n',
    TSV: 'name\tx\tz\nZürich\t1500\t2.5\nB\t-3\t40',
    spaces: '  name     x    z\n Zürich 1500  2.5\n B        -3   40\n',
    'semicolons with decimal commas': 'name;x;z\r\nZürich;1500;2,5\r\nB;-3;40\r\n',
    'grouped thousands': 'sep=;\nname;x;z\nZürich;1.500,0;2,5\nB;\u22123;40\n',
    'tabs with decimal commas': 'name\tx\tz\nZürich\t1500\t2,5\nB\t-3\t40\n',
    'tabs with empty cells': 'note\tname\tx\tz\n\tZürich\t1500\t2.5\nsite 4 5\tB\t-3\t40\n',
    'a byte-order mark': '\ufeffname,x,z\nZürich,1500,2.5\nB,-3,40\n',
    'UTF-16': Buffer.from('\ufeffname\tx\tz\r\nZürich\t1500\t2.5\r\nB\t-3\t40\r\n', 'utf16le'),
    'Windows-1252': Buffer.from('name,x,z\nZürich,1500,2.5\nB,-3,40\n', 'latin1'),
    'a title, comments and empty rows':
      'Survey 2024, line 7\n,,\nname,x,z\n# first\nZürich,1500,2.5 # moved\n\n,,\nB,-3,40\n',
    'other cases and orders': 'Depth, "X" ,Station\n2.5, 1500, Zürich\n40, -3, "B"\n',
    'a header in a comment': '# z x name\n2.5 1500 Zürich\n40 -3 B\n',
    'Fortran numbers': 'name x z\nZürich 1.5D+03 2.5d0\nB -.3D1 0.4+002\n',
    elevation: 'name,x,elevation\nZürich,1500,-2.5\nB,-3,-40\n',
    'more columns': 'name,x,note,y,z\nZürich,1500,"a, b",7,2.5\nB,-3,,7,40\n',
    'no header, names first': 'Zürich 1500 2.5\nB -3 40\n',
    'no header, names last': '1500,2.5,Zürich\n-3,40,B\n',
    'a repeated header': 'name,x,z\nZürich,1500,2.5\nname,x,z\nB,-3,40\n',
  };
  for (const [form, data] of Object.entries(named)) {
    it(`takes ${form}`, async () => expect((await read(data)).points).to.deep.equal(NAMED));
  }

  it('numbers unnamed points from 0', async () => {
    for (const data of [
      '1500,2.5\n-3,40',
      'x z\n1500 2.5\n-3 40',
      'My shots\n1500;2,5\n-3;40\n',
      '# the x and z of shots\n1500 2.5\n-3 40',
    ]) {
      expect((await read(data)).points).to.deep.equal(NUMBERED);
    }
  });

  it("converts stated units to the model's", async () => {
    for (const data of [
      'x (km),y_km,elevation [m]\n1.5,2,250\n',
      'x,y,elev\nkm,km,m\n1.5,2,250\n',
      'x (km) y (km) elev (m)\n1.5 2 250\n',
    ]) {
      expect((await read(data, modelOf([2, 2, 2], 'm'))).points[0].position).to.deep.equal([
        1500, 2000, -250,
      ]);
    }
    await expectRejection(read('x (km),z (m)\n1,2\n'), 'ambiguous-input', '--length-unit');
  });

  it('says what it left out or guessed', async () => {
    expect((await read(named['more columns'])).notes.join()).to.include('not used: note');
    expect((await read(named['Windows-1252'])).notes.join()).to.include('Windows-1252');
  });

  for (const [fault, data, code, ...parts] of [
    ['a slip', 'x,z\n1,2\n3,4O\n', 'bad-file', 'Line 3', '"4O"'],
    ['a slip on the first row', '1O,2\n3,4\n5,6\n', 'bad-file', 'Line 1', '"1O"'],
    ['a missing value', 'name,x,z\nA,,2\n', 'bad-file', 'Line 2', 'x is empty'],
    ['NaN', 'x,z\n1,NaN\n', 'bad-file', 'Line 2', 'finite'],
    ['decimal commas between commas', 'x,z\n1,5,2,5\n', 'bad-file', 'Line 2', '4 cells'],
    ['a number that has two readings', 'x;z\n1.500;2\n', 'ambiguous-input', 'Line 2', '1.5 or 1500'],
    ['three bare numbers in 2-D', '1,2,3\n', 'ambiguous-input', 'Line 1', 'header'],
    ['both depth and elevation', 'x,depth,elevation\n1,2,3\n', 'ambiguous-input', '"depth" and "elevation"'],
    ['y in place of z', 'x,y\n1,2\n', 'bad-file', 'Line 1', 'z, depth or elevation'],
    ['a y that varies in 2-D', 'x,y,z\n1,2,3\n1,4,3\n', 'bad-file', 'Line 3', '2-D'],
    ['an unknown header', 'down,along\n1,2\n', 'bad-file', 'Line 1', 'down, along'],
    ["a spreadsheet's error", 'x,z\n#N/A,2\n3,4\n', 'bad-file', 'Line 2', '#N/A'],
    ['a row of totals', 'name,x,z\nA,1,2\nTotal,1,2\n', 'ambiguous-input', 'Line 3', 'summary'],
    [
      'a Cyrillic code page',
      Buffer.from('name,x,z\n\xcd\xe8\xe4\xe8,1,2\n', 'latin1'),
      'ambiguous-input',
      'Line 2',
      'UTF-8',
    ],
    ['no points', 'x,z\n', 'bad-file', 'no points'],
  ]) {
    it(`refuses ${fault}`, () => expectRejection(read(data), code, 'points.csv', ...parts));
  }
});
