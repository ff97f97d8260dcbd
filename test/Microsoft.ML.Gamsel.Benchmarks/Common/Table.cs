using System.Runtime.InteropServices;
using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Labelled rows in memory. A binary label is 0 or 1.</summary>
internal sealed record Table(float[][] Rows, float[] Labels, bool IsBinary)
{
    /// <summary>Each row's group, where rows are related.</summary>
    public int[]? Groups { get; init; }

    /// <summary>The first and the last slot of each one-hot block.</summary>
    public int[] OneHotRanges { get; init; } = [];

    /// <summary>Whether each label stands for one of several classes.</summary>
    public bool IsMulticlass { get; init; }

    public int FeatureCount => Rows[0].Length;

    /// <summary>The column of <see cref="ToDataView(Action)"/> that holds the groups, if there are any.</summary>
    public string? GroupColumnName => Groups is null ? null : nameof(GroupedExample<float>.Group);

    public Table Subset(IEnumerable<int> indices)
    {
        int[] kept = [.. indices];
        return this with
        {
            Rows = [.. kept.Select(i => Rows[i])],
            Labels = [.. kept.Select(i => Labels[i])],
            Groups = Groups is null ? null : [.. kept.Select(i => Groups[i])],
        };
    }

    /// <summary>One split for each fold, given each row's fold.</summary>
    public Split[] Folds(int[] folds)
    {
        IEnumerable<int> rows = Enumerable.Range(0, folds.Length);
        return
        [
            .. folds.Distinct().Order().Select(fold => new Split(
                Subset(rows.Where(i => folds[i] != fold)),
                Subset(rows.Where(i => folds[i] == fold)))),
        ];
    }

    /// <param name="passStarted">Is called each time that the view is read.</param>
    public IDataView ToDataView(Action? passStarted = null)
    {
        IDataView view = IsBinary ? ToDataView(label => label != 0, passStarted) : ToDataView(label => label, passStarted);
        return IsMulticlass ? new MLContext().Transforms.Conversion.MapValueToKey("Label").Fit(view).Transform(view) : view;
    }

    /// <summary>Writes the format that <c>R/table.R</c> and <c>Python/ebm.py</c> read.</summary>
    public void Write(Stream stream)
    {
        stream.Write(MemoryMarshal.AsBytes<int>([Rows.Length, FeatureCount]));
        for (int i = 0; i < Rows.Length; i++)
        {
            stream.Write(MemoryMarshal.AsBytes(Labels.AsSpan(i, 1)));
            stream.Write(MemoryMarshal.AsBytes(Rows[i].AsSpan()));
        }

        stream.Write(MemoryMarshal.AsBytes(OneHotRanges.AsSpan()));
    }

    public void Write(string path)
    {
        using FileStream file = File.Create(path);
        Write(file);
    }

    private IDataView ToDataView<TLabel>(Func<float, TLabel> convert, Action? passStarted)
    {
        SchemaDefinition schema = Example.Schema(typeof(GroupedExample<TLabel>), FeatureCount);
        if (OneHotRanges.Length > 0)
        {
            var ranges = new VBuffer<int>(OneHotRanges.Length, OneHotRanges);
            var type = new VectorDataViewType(NumberDataViewType.Int32, OneHotRanges.Length / 2, 2);
            schema["Features"].AddAnnotation("CategoricalSlotRanges", ranges, type);
        }

        GroupedExample<TLabel>[] examples =
        [
            .. Rows.Select((row, i) => new GroupedExample<TLabel>
            {
                Label = convert(Labels[i]),
                Features = row,
                Group = Groups?[i] ?? i,
            }),
        ];
        return new MLContext().Data.LoadFromEnumerable(passStarted is null ? examples : Announced(), schema);

        IEnumerable<GroupedExample<TLabel>> Announced()
        {
            passStarted();
            foreach (GroupedExample<TLabel> example in examples)
                yield return example;
        }
    }

    private sealed class GroupedExample<TLabel> : Example<TLabel, float[]>
    {
        public int Group { get; set; }
    }
}
