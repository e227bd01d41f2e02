// Times from three stations to two earthquakes in a 3-D crust, on worker threads. Units are km and seconds.
import { Grid, isotropic } from 'raybeam';
import { receiverTimes } from 'raybeam/node';

const grid = new Grid({ shape: [81, 81, 31], spacing: 1, origin: [-40, -40, 0] });
const velocity = (_x, _y, z) => 5 + 0.05 * z;
const stations = [
  { name: 'NORTH', position: [2.5, 31.2, 0] },
  { name: 'EAST', position: [28.4, -6.1, 0] },
  { name: 'WEST', position: [-33.3, -12.7, 0] },
];
const events = [
  [1.2, -3.4, 11.7],
  [-15.5, 8.8, 6.3],
];

// By reciprocity, one table from each station serves any number of events.
const times = await receiverTimes(isotropic({ grid, velocity }), { sources: stations, receivers: events });
stations.forEach(({ name, position }, station) => {
  events.forEach((event, index) => {
    const distance = Math.hypot(...event.map((value, axis) => value - position[axis]));
    const exact = 40 * Math.asinh(distance / (40 * Math.sqrt(velocity(...event) * velocity(...position))));
    console.log(
      `${name} to event ${index}: ${times[station][index].toFixed(2)} s, exact ${exact.toFixed(2)}`,
    );
  });
});
