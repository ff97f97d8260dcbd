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

        foreach (JsonNode pair in content["pairs"]?.AsArray() ?? [])
        {
            int n = pair["second"]["shares"].AsArray().Count;
            sum += (
                from i in Weights(content, pair["first"], row)
                from j in Weights(content, pair["second"], row)
                select i.Weight * j.Weight * (double)pair["values"][i.Node * n + j.Node]).Sum();
        }

        return Math.Clamp((string)content["link"] == "Log" ? Math.Exp(sum) : sum, -M, M);
    }

    private static double Single(double x) => (float)x;

    private static double Wrap(JsonNode feature, double x)
    {
        if ((double?)feature["period"] is not double period)
            return x;
        double remainder = x - period * Math.Floor(x / period);
        return remainder >= 0 && remainder < period ? remainder : 0;
    }

    private static int PlaceAmong(JsonNode levels, double x) =>
        Array.FindIndex(levels["values"].Deserialize<double[]>(), v => Single(v) == x);

    private static IEnumerable<(int Node, double Weight)> Weights(JsonNode content, JsonNode side, double[] row)
    {
        JsonNode feature = content["features"][(int)side["feature"]];
        return Values(feature["input"], row).SelectMany(x => Weights(side, feature, x));
    }

    // A pair's rules 1 to 5.
    private static (int Node, double Weight)[] Weights(JsonNode side, JsonNode feature, double x)
    {
        if (double.IsNaN(x))
            return (bool)side["hasMissing"] ? [(side["shares"].AsArray().Count - 1, 1)] : [];
        if (side["levelNodes"] is { } nodes)
            return PlaceAmong(feature["levels"], x) is >= 0 and int place ? [((int)nodes[place], 1)] : [];

        x = Wrap(feature, x);
        double[] knots = side["knots"].Deserialize<double[]>();
        int last = knots.Length - 1;
        for (int k = 0; k < last; k++)
        {
            if (knots[k] <= x && x < knots[k + 1])
                return Shared(k, k + 1, (x - knots[k]) / (knots[k + 1] - knots[k]));
        }

        if ((double?)feature["period"] is not double period)
            return [(x < knots[0] ? 0 : last, 1)];
        x += x < knots[0] ? period : 0;
        return Shared(last, 0, (x - knots[last]) / (knots[0] + period - knots[last]));

        static (int, double)[] Shared(int a, int b, double weight) => [(a, 1 - weight), (b, weight)];
    }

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
            int place = PlaceAmong(feature["levels"], x);
            return place >= 0 ? (double)levels[place] : 0;
        }

        if (term["special"] is { } special)
        {
            int place = PlaceAmong(feature["specialValues"], x);
            if (place >= 0)
                return (double)special[place];
        }

        double w = Single(Math.Clamp(Wrap(feature, x), -M, M));
        foreach (JsonNode plateau in term["edit"]?["plateaus"].AsArray() ?? [])
        {
            if (Single((double)plateau["from"]) <= w && w <= Single((double)plateau["to"]))
                return (double)plateau["effect"];
        }

        if (feature["period"] is not null)
            x = Wrap(feature, x);
        else if ((bool)feature["clamps"])
            x = Math.Clamp(x, (double)feature["minimum"], (double)feature["maximum"]);
        else
            x = Math.Clamp(x, -M, M);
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
