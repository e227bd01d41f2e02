import { below } from '../support/checks.js';
import { scratchFolder } from '../support/files.js';
import { python } from '../support/outside.js';

describe("the transmission loss of Munk's profile", () => {
  const folder = scratchFolder();

  it("is that of a sum of normal modes, as NumPy reads our .shd by Bellhop's layout", () => {
    folder.write(
      'munk.env',
      "'Munk'\n50\n1\n'AVW'\n0 0 5000\n'A' 0\n5000 1600 0 1 0 /\n1\n1000 /\n51\n0 5000 /\n91\n10 100 /\n'C'\n0\n-30 30 /\n0 5500 101\n",
    );
    folder.summary('wave munk.env');
    const script = `from scipy.linalg import eigh_tridiagonal
from scipy.special import hankel2
data = open('munk.shd', 'rb').read()
size = 4 * int(np.frombuffer(data, '<i4', 1)[0])
nz, nr = np.frombuffer(data, '<i4', 7, 2 * size)[5:]
depths, ranges = (np.frombuffer(data, '<f4', n, record * size) for n, record in ((nz, 8), (nr, 9)))
ours = np.array([np.frombuffer(data, '<c8', nr, (10 + row) * size) for row in range(nz)])[1:]
h, omega = 0.25, 100 * np.pi
z = h * np.arange(1, 28000)
scaled = (z - 1300) / 650
c = np.where(z <= 5000, 1500 * (1 + 0.00737 * (scaled - 1 + np.exp(-scaled))), 1600)
squares, modes = eigh_tridiagonal((omega / c) ** 2 - 2 / h ** 2, np.full(len(z) - 1, h ** -2), select='v', select_range=((omega / 1600) ** 2, 1))
at = lambda depth: modes[np.rint(depth / h).astype(int) - 1]
truth = 1j * np.pi / h * (at(depths[1:]) * at(np.array(1000))) @ hankel2(0, np.outer(np.sqrt(squares), ranges))
gaps = abs(20 * np.log10(abs(ours / truth)))
print(json.dumps([np.median(gaps), float(np.linalg.norm(ours - truth) / np.linalg.norm(truth))]))`;
    const [median, error] = python(folder.path(), script);
    below('Munk, median dB', median, 1.5);
    below('Munk, complex pressure', error, 0.4);
  });
});
