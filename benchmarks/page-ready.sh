#!/usr/bin/env bash
# How long headless Chromium takes from opening a page to having drawn all of it, in a new browser each time.
# Usage: benchmarks/page-ready.sh results/report.html [RUNS]
set -euo pipefail
page=${1:?Name a page, such as results/report.html.}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A copy that says when the page is ready, after one more frame has been painted.
cat "$page" - >"$scratch/page.html" <<'END'
<script>
new MutationObserver(() => requestAnimationFrame(() => setTimeout(() => console.log(`ready after ${Math.round(performance.now())} ms`))))
  .observe(document.body, { attributeFilter: ["data-ready"] });
</script>
END

# The browser finishes its own start first.
echo '<meta http-equiv="refresh" content="4; url=page.html">' >"$scratch/blank.html"

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --window-size=1280,800 --enable-logging=stderr)
[ "$(id -u)" -ne 0 ] || flags+=(--no-sandbox)
echo "$page: $(wc -c <"$page") bytes"
for run in $(seq "${2:-5}"); do
  : >"$scratch/log"
  timeout 60 chromium "${flags[@]}" --user-data-dir="$scratch/$run" "file://$scratch/blank.html" >>"$scratch/log" 2>&1 &
  until grep -o 'ready after [0-9]* ms' "$scratch/log"; do
    kill -0 $! 2>/dev/null || { echo "The page was not ready within a minute." >&2; exit 1; }
    sleep 0.2
  done
  kill $!
  wait $! || true
done
sleep 1
