using System.Runtime.InteropServices;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Labelled rows in memory. A binary label is 0 or 1.</summary>
internal sealed record Table(float[][] Rows, float[] Labels, bool IsBinary)
{
    public int FeatureCount => Rows[0].Length;

    public Table Subset(IEnumerable<int> indices)
    {
        int[] kept = [.. indices];
        return new Table([.. kept.Select(i => Rows[i])], [.. kept.Select(i => Labels[i])], IsBinary);
    }

    public IDataView ToDataView() => IsBinary ? ToDataView(label => label != 0) : ToDataView(label => label);

    /// <summary>Writes the format that <c>R/table.R</c> reads.</summary>
    public void Write(Stream stream)
    {
        stream.Write(MemoryMarshal.AsBytes<int>([Rows.Length, FeatureCount]));
        for (int i = 0; i < Rows.Length; i++)
        {
            stream.Write(MemoryMarshal.AsBytes(Labels.AsSpan(i, 1)));
            stream.Write(MemoryMarshal.AsBytes(Rows[i].AsSpan()));
        }
    }

    public void Write(string path)
    {
        using FileStream file = File.Create(path);
        Write(file);
    }

    private IDataView ToDataView<TLabel>(Func<float, TLabel> convert) => Example.Load(
        Rows.Select((row, i) => new Example<TLabel, float[]> { Label = convert(Labels[i]), Features = row }).ToArray(),
        FeatureCount);
}
