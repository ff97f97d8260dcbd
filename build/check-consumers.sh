#!/usr/bin/env bash
# Trains, saves and loads in a new app outside the checkout: once from the packed packages, and once by project reference to a
# git clone. Both start from a clone, so only what is committed counts.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
packages=(Microsoft.ML.Gamsel{.Scoring,,.Reports})

# No cache can hold a package of this version, so only the ones packed here can satisfy the app.
version="0.0.0-check$(date +%s)x$$"
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: *//')
trap 'rm -rf "$work" "${cache%/}"/microsoft.ml.gamsel{,.scoring,.reports}/"$version"' EXIT

# check NAME ITEMS: builds the app with those project items, and runs it twice.
check() {
    mkdir "$work/$1" && cd "$work/$1"
    cp "$root/build/consumer/Program.cs" .
    cat > App.csproj <<PROJECT
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <RestoreAdditionalProjectSources>$work/feed</RestoreAdditionalProjectSources>
  </PropertyGroup>
  <ItemGroup>$2</ItemGroup>
</Project>
PROJECT
    dotnet build --nologo --verbosity quiet
    dotnet bin/Debug/net10.0/App.dll train
    dotnet bin/Debug/net10.0/App.dll load
    grep -q '<svg' report.html
    echo "The app that uses the $1 trained, saved and loaded."
}

mkdir "$work/feed"
git clone --quiet "$root" "$work/source"
check clone "<ProjectReference Include=\"../source/src/Microsoft.ML.Gamsel.Reports/Microsoft.ML.Gamsel.Reports.csproj\" />"

for name in "${packages[@]}"; do
    dotnet pack "$work/source/src/$name" --nologo --verbosity quiet --output "$work/feed" -p:Version="$version"
done
rm -rf "$work/source"
check packages "<PackageReference Include=\"Microsoft.ML.Gamsel.Reports\" Version=\"[$version]\" />"

for name in "${packages[@]}"; do
    restored="${cache%/}/$(echo "$name" | tr '[:upper:]' '[:lower:]')/$version"
    for file in "$restored/README.md" "$restored/lib/net10.0/$name.xml" "$work/feed/$name.$version.snupkg"; do
        [ -s "$file" ] || { echo "The package $name lacks ${file##*/}." >&2; exit 1; }
    done
done
echo "Every package has a readme, XML docs and symbols."

# The library uses the scoring package's internals, so no other version of it will do.
pinned="id=\"Microsoft.ML.Gamsel.Scoring\" version=\"[$version]\""
if ! grep -qF "$pinned" "${cache%/}/microsoft.ml.gamsel/$version/microsoft.ml.gamsel.nuspec"; then
    echo "The package Microsoft.ML.Gamsel does not ask for exactly its own version of the scoring package." >&2
    exit 1
fi
