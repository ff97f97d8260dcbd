using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Columns;

/// <summary>The design matrix as its terms' column groups, in the order of the terms.</summary>
internal sealed class Design
{
    // Each kind makes the term of a feature that it suits. The first to do so has the feature.
    private static readonly Func<EncodedFeature, Term?>[] Kinds =
    [
        CategoricalTerm.Of,
        NumericTerm.Of,
    ];

    private readonly Term[] _termOfGroup;

    public Design(IEnumerable<Term> terms)
    {
        Terms = [.. terms];
        Groups = [.. Terms.SelectMany(term => term.Groups)];
        _termOfGroup = [.. Terms.SelectMany(term => term.Groups, (term, _) => term)];
        Offsets = new int[Groups.Length + 1];
        for (int group = 0; group < Groups.Length; group++)
            Offsets[group + 1] = Offsets[group] + Groups[group].Size;
    }

    public Term[] Terms { get; }

    public ColumnGroup[] Groups { get; }

    /// <summary>Each group's first column, and last the number of columns.</summary>
    public int[] Offsets { get; }

    public int ColumnCount => Offsets[^1];

    /// <summary>The design of blocks that have one encoded column per feature.</summary>
    public static Design OfFeatures(FeatureBasis[] bases, DataProfile profile)
    {
        var terms = new List<Term>(bases.Length);
        foreach ((int j, ColumnProfile column) in profile.Columns.Index())
        {
            double density = Math.Min(1, (double)column.Entries / profile.Labels.Rows);
            var feature = new EncodedFeature(j, Column: j, bases[j], column.IsEverSparse, density);
            if (Kinds.Select(kind => kind(feature)).FirstOrDefault(term => term is not null) is { } term)
                terms.Add(term);
        }

        return new Design(terms);
    }

    /// <summary>The design of blocks that a basis transformer has expanded.</summary>
    public static Design OfExpanded(FeatureBasis[] bases)
    {
        var terms = new List<Term>(bases.Length);
        int column = 0;
        foreach ((int j, FeatureBasis basis) in bases.Index())
        {
            if (ExpandedTerm.Of(j, basis, column) is { } term)
                terms.Add(term);
            column += ExpandedTerm.BlockColumns(basis);
        }

        return new Design(terms);
    }

    public Term TermOf(int group) => _termOfGroup[group];

    /// <summary>How many terms some groups belong to.</summary>
    public int CountTerms(IEnumerable<int> groups) => groups.DistinctBy(TermOf).Count();

    /// <summary>A group's size, without a visit to the group.</summary>
    public int SizeOf(int group) => Offsets[group + 1] - Offsets[group];

    /// <summary>A group's part of a vector over all columns.</summary>
    public Span<double> Slice(double[] vector, int group) => vector.AsSpan(Offsets[group], SizeOf(group));
}
