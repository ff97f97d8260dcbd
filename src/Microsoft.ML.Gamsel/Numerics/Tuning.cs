using System.Collections.Concurrent;
using System.Globalization;

namespace Microsoft.ML.Gamsel;

internal static class Tuning
{
    public static readonly ConcurrentDictionary<string, double> Values = new();

    public static double Get(string name, double fallback) => Values.GetOrAdd(name, static n => Environment.GetEnvironmentVariable("G_" + n) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : double.NaN) is var v && !double.IsNaN(v) ? v : fallback;
}
