#!/usr/bin/env bash
# Checks that a new app with only the packed scoring package scores and explains the files of format 1 as the full library does.
# The package is built from a clone, so only what is committed counts.
#
# Usage: check-scoring.sh [WAY...], where the first three ways are the default.
#   plain        on .NET 10
#   netstandard  on .NET 10, with the package's build for .NET Standard 2.0
#   trimmed      self-contained and trimmed
#   aot          with Native AOT, which needs clang
#   mono         built for .NET Framework 4.7.2, and run by Mono
set -euo pipefail
[ $# -gt 0 ] || set -- plain netstandard trimmed
root=$(cd "$(dirname "$0")/.." && pwd)
models=("$root"/test/Microsoft.ML.Gamsel.Tests/Reference/format1/{regression,binary,offset,basis}.json)
work=$(mktemp -d)

# No cache can hold a package of this version, so only the one packed here can satisfy the app.
version="0.0.0-check$(date +%s)x$$"
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: *//')
restored="${cache%/}/microsoft.ml.gamsel.scoring/$version"
trap 'rm -rf "$work" "$restored"' EXIT
package="<PackageReference Include=\"Microsoft.ML.Gamsel.Scoring\" Version=\"[$version]\" />"

fail() {
    echo "$1" >&2
    exit 1
}

# publish NAME FRAMEWORK ITEMS [PROPERTIES]: builds the app into $work/NAME/out. A warning of the trimmer is an error.
publish() {
    mkdir "$work/$1"
    cp "$root/build/scoring-consumer/Program.cs" "$work/$1"
    cat > "$work/$1/App.csproj" <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>$2</TargetFramework>
    <LangVersion>latest</LangVersion>
    <ImplicitUsings>enable</ImplicitUsings>
    <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
    <WarningsNotAsErrors>NU1603;NU1900</WarningsNotAsErrors>
    <RestoreAdditionalProjectSources>$work/feed</RestoreAdditionalProjectSources>
    ${4:-}
  </PropertyGroup>
  <ItemGroup>$3</ItemGroup>
</Project>
PROJECT
    dotnet publish "$work/$1" --nologo --verbosity quiet --output "$work/$1/out"
}

git clone --quiet "$root" "$work/source"
dotnet pack "$work/source/src/Microsoft.ML.Gamsel.Scoring" --nologo --verbosity quiet --output "$work/feed" -p:Version="$version"

library="<ProjectReference Include=\"../source/src/Microsoft.ML.Gamsel/Microsoft.ML.Gamsel.csproj\" />"
publish full net10.0 "$library" "<DefineConstants>FULL_LIBRARY</DefineConstants>"
"$work/full/out/App" "${models[@]}" > "$work/expected.txt"
grep -q '^score' "$work/expected.txt" || fail "The full library scored nothing."
rm -rf "$work/source"

for way in "$@"; do
    out="$work/$way/out"
    run=("$out/App")
    case $way in
        plain)
            publish "$way" net10.0 "$package"
            others=$(find "$out" -name '*.dll' ! -name App.dll ! -name Microsoft.ML.Gamsel.Scoring.dll)
            [ -z "$others" ] || fail "The scoring package brings other libraries: $others"
            ;;
        netstandard)
            publish "$way" net10.0 "$package"
            cp "$restored/lib/netstandard2.0/Microsoft.ML.Gamsel.Scoring.dll" "$out"
            ;;
        trimmed)
            publish "$way" net10.0 "$package" "<PublishTrimmed>true</PublishTrimmed>"
            ;;
        aot)
            publish "$way" net10.0 "$package" "<PublishAot>true</PublishAot>"
            ;;
        mono)
            publish "$way" net472 "$package"
            run=(mono "$out/App.exe")
            ;;
        *)
            fail "There is no way '$way'. Use plain, netstandard, trimmed, aot or mono."
            ;;
    esac
    "${run[@]}" "${models[@]}" > "$work/actual.txt"
    diff "$work/expected.txt" "$work/actual.txt" >&2 || fail "The $way app differs from the full library."
    echo "The $way app gives the full library's $(grep -c '^score' "$work/actual.txt") scores, explanations and summaries."
done
