using MathNet.Numerics.Statistics;
using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>One contender's loss over another's, table by table.</summary>
internal sealed class Ratios
{
    private readonly List<(string Table, double Ratio)> _entries = [];

    public double? GeometricMean => _entries.Count == 0 ? null : _entries.Select(entry => entry.Ratio).GeometricMean();

    /// <summary>Keeps a table's ratio, if there is one, and gives its cell.</summary>
    public string Add(string table, double? ratio)
    {
        if (ratio is not null)
            _entries.Add((table, ratio.Value));
        return Markdown.Fixed(ratio);
    }

    public string Above(double limit)
    {
        string[] tables = [.. _entries.Where(entry => entry.Ratio > limit).Select(Describe)];
        return tables.Length == 0 ? "none" : string.Join(", ", tables);
    }

    /// <summary>Prints the geometric mean and the worst table, if there is any.</summary>
    public void Summarize(string subject)
    {
        if (_entries.Count == 0)
            return;
        string worst = Describe(_entries.MaxBy(entry => entry.Ratio));
        Markdown.Paragraph(
            $"{subject}, on {_entries.Count} tables: geometric mean {Markdown.Fixed(GeometricMean)}, worst {worst}.");
    }

    private static string Describe((string Table, double Ratio) entry) => $"{Markdown.Fixed(entry.Ratio)} ({entry.Table})";
}
