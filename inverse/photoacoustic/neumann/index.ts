export { type RecordingTimes, type RecordingTimesOptions, recordingTimes } from './recording-times.js';
export * from './series.js';
