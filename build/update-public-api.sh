#!/usr/bin/env bash
# Rewrites each library's PublicAPI.Unshipped.txt as the public members that PublicAPI.Shipped.txt lacks.
# Review the change.
set -euo pipefail
for folder in "$(dirname "$0")"/../src/Microsoft.ML.Gamsel{.Scoring,,.Reports}; do
    [ -f "$folder/PublicAPI.Shipped.txt" ] || echo '#nullable enable' > "$folder/PublicAPI.Shipped.txt"
    echo '#nullable enable' > "$folder/PublicAPI.Unshipped.txt"
    dotnet format analyzers "$folder" --diagnostics RS0016
done
