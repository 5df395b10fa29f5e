/** Large files take seconds to score, so the page hands them to this worker. */
import { reportOn, type Request } from './report.ts';

addEventListener('message', ({ data }: MessageEvent<Request>) => {
  try {
    postMessage({ report: reportOn(data) });
  } catch (error) {
    postMessage({ problem: (error as Error).message });
  }
});
