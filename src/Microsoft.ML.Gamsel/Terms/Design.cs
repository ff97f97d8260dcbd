using Microsoft.ML.Gamsel.Rows;
using Microsoft.ML.Gamsel.Terms.Bases;

namespace Microsoft.ML.Gamsel.Terms;

/// <summary>The design matrix as its column groups, in the order of the features.</summary>
internal sealed class Design
{
    public Design(ColumnGroup[] groups)
    {
        (Groups, Offsets) = (groups, new int[groups.Length + 1]);
        for (int g = 0; g < groups.Length; g++)
            Offsets[g + 1] = Offsets[g] + groups[g].Size;
    }

    public ColumnGroup[] Groups { get; }

    /// <summary>Each group's first column, and last the number of columns.</summary>
    public int[] Offsets { get; }

    public int ColumnCount => Offsets[^1];

    /// <summary>A group's size, without a visit to the group.</summary>
    public int SizeOf(int group) => Offsets[group + 1] - Offsets[group];

    /// <summary>The design of blocks that have one encoded column per feature.</summary>
    public static Design OfFeatures(FeatureBasis[] bases, DataProfile profile)
    {
        var groups = new List<ColumnGroup>(bases.Length);
        for (int j = 0; j < bases.Length; j++)
        {
            double density = Math.Min(1, (double)profile.Columns[j].Entries / profile.Labels.Rows);
            if (bases[j].Curve is not null)
                groups.Add(new CurveColumns(j, bases[j], profile.Columns[j].IsEverSparse) { Density = density });
            if (bases[j].Grid is not null)
                groups.Add(new GridColumns(j, bases[j]));
            if (bases[j].HasMissingColumn)
                groups.Add(new MissingColumn(j, bases[j]) { Density = density });
            if (bases[j].LevelColumns > 0)
                groups.Add(new LevelColumns(j, bases[j], j));
        }

        return new Design([.. groups]);
    }

    /// <summary>The design of blocks that have every numeric column written out, and one column of codes per categorical feature.</summary>
    public static Design OfExpanded(FeatureBasis[] bases)
    {
        var groups = new List<ColumnGroup>(bases.Length);
        for (int j = 0, column = 0; j < bases.Length; j++)
        {
            if (bases[j].Curve is not null)
                groups.Add(new ExpandedColumns(j, bases[j], column, isMissingColumn: false));
            column += bases[j].Curve?.Size ?? 0;
            if (bases[j].HasMissingColumn)
                groups.Add(new ExpandedColumns(j, bases[j], column++, isMissingColumn: true));
            if (bases[j].LevelColumns > 0)
                groups.Add(new LevelColumns(j, bases[j], column++));
        }

        return new Design([.. groups]);
    }

    /// <summary>The basis of a group that holds a line and curves; null for levels and for "missing".</summary>
    public CurveBasis? CurveOf(int group) => Groups[group] is CurveColumns or ExpandedColumns { IsMissingColumn: false } ? Groups[group].Basis.Curve : null;
}
