using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microsoft.ML.Gamsel.Tests.Saving;

/// <summary>
/// The "Scoring" section of docs/model-format.md, step by step. Like a port to another language, it has only doubles.
/// </summary>
internal static class PageScorer
{
    private const double M = 3.4028234663852886e38;

    public static double Score(JsonNode content, float[] row, double offset) =>
        Score(content, Array.ConvertAll(row, x => (double)x), offset);

    public static double Score(JsonNode content, double[] row, double offset)
    {
        JsonNode step = content["steps"][(int)content["selectedIndex"]];
        double sum = (double)step["bias"] + Single(offset);
        foreach (JsonNode term in step["terms"].AsArray())
        {
            JsonNode feature = content["features"][(int)term["feature"]];
            sum += Values(feature["input"], row).Sum(x => Effect(term, feature, x));
        }

        return Math.Clamp((string)content["link"] == "Log" ? Math.Exp(sum) : sum, -M, M);
    }

    private static double Single(double x) => (float)x;

    // Step 1.
    private static IEnumerable<double> Values(JsonNode input, double[] row)
    {
        int slot = (int)input["slot"];
        int block = (int)input["oneHotSlots"];
        if (block == 0)
            return [Single(row[slot])];
        return Enumerable.Range(0, block)
            .Where(place => Single(row[slot + place]) is not (0 or double.NaN))
            .Select(place => (double)place)
            .DefaultIfEmpty(double.NaN);
    }

    // Steps 2 to 4.
    private static double Effect(JsonNode term, JsonNode feature, double x)
    {
        if (double.IsNaN(x))
            return (double)term["missing"];
        if (term["levels"] is { } levels)
        {
            int place = Array.FindIndex(feature["levels"]["values"].Deserialize<double[]>(), v => Single(v) == x);
            return place >= 0 ? (double)levels[place] : 0;
        }

        if (term["special"] is { } special)
        {
            int place = Array.FindIndex(feature["specialValues"]["values"].Deserialize<double[]>(), v => Single(v) == x);
            if (place >= 0)
                return (double)special[place];
        }

        x = (bool)feature["clamps"]
            ? Math.Clamp(x, (double)feature["minimum"], (double)feature["maximum"])
            : Math.Clamp(x, -M, M);
        return (double)term["intercept"] + (double)term["slope"] * x + (term["curve"] is { } curve ? Curve(curve, x) : 0);
    }

    // Steps 5 and 6.
    private static double Curve(JsonNode curve, double x)
    {
        double t = x;
        if (curve["axis"] is { } axis)
        {
            t = (x - (double)axis["center"]) / (double)axis["spread"];
            t = (bool)axis["compressed"] ? Math.Asinh(t) : t;
        }

        double[] breaks = curve["breaks"].Deserialize<double[]>();
        int degree = (int)curve["degree"];
        int p = breaks.Count(at => at <= t);
        double u = t - breaks[Math.Max(p - 1, 0)];
        double sum = 0;
        for (int k = degree; k >= 0; k--)
            sum = sum * u + (double)curve["coefficients"][p * (degree + 1) + k];
        return sum;
    }
}
