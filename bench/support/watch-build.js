/** Times `buildAsync`, and the longest that a timer had to wait. It runs in Node and in a page. */
export async function watchBuild(DistanceIndex, sites, options) {
  const start = performance.now();
  let last = start;
  let longestPause = 0;
  const tick = () => {
    longestPause = Math.max(longestPause, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await DistanceIndex.buildAsync(sites, options);
  tick();
  clearInterval(timer);
  return { seconds: (last - start) / 1000, longestPause };
}
