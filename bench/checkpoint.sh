#!/usr/bin/env bash
# Usage: bench/checkpoint.sh [FILE]
# Puts a model's weights through the aivfz and zstd commands, as whole processes with one thread.
# The default is distilbert/distilgpt2, 353 MB of float32, which is fetched once from Hugging Face.
# AIVFZ names the command (default: the one in build), and the fastest of RUNS runs counts (default: 3).
set -euo pipefail
root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/..")
aivfz=${AIVFZ:-$root/build/apps/aivfz}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# It is kept out of corpora/data, all of which the benchmark would put through its slowest rows.
file=${1:-$root/build-checkpoint/model.safetensors}
if (($# == 0)) && [[ ! -f $file ]]; then
  python3 -m venv "$scratch/client"
  "$scratch/client/bin/pip" install --quiet --disable-pip-version-check huggingface_hub
  "$scratch/client/bin/hf" download distilbert/distilgpt2 model.safetensors \
    --local-dir "${file%/*}" >&2
fi

# fastest COMMAND...: prints microseconds. The output is dropped, so that no disk is timed.
fastest() {
  local run start
  for ((run = 0; run < ${RUNS:-3}; run++)); do
    start=${EPOCHREALTIME/[.,]/}
    "$@" >/dev/null || exit
    echo $((${EPOCHREALTIME/[.,]/} - start))
  done | sort -n | sed -n 1p
}

# measure COMMAND FLAG...: prints the size and the two times, having verified the round trip.
measure() {
  "$@" -c "$file" >"$scratch/packed"
  "$@" -dc "$scratch/packed" | cmp - "$file" >&2
  wc -c <"$scratch/packed"
  fastest "$@" -c "$file"
  fastest "$@" -dc "$scratch/packed"
}

measure zstd -3 --single-thread --no-asyncio >"$scratch/zstd"
measure "$aivfz" -T1 >"$scratch/aivfz"
echo "$(wc -c <"$file") bytes, SHA-256 $(sha256sum <"$file" | cut -c -16)..."
paste "$scratch/aivfz" "$scratch/zstd" | awk '
  BEGIN { print "| | aivfz | zstd -3 | ratio |\n|---|--:|--:|--:|" }
  NR == 1 { printf "| bytes | %.0f | %.0f | %.3f |\n", $1, $2, $1 / $2 }
  NR > 1 { printf "| %s, s | %.3f | %.3f | %.2f |\n", NR == 2 ? "compress" : "decode", $1 / 1e6, $2 / 1e6, $2 / $1 }'
