using System.Collections;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>
/// Random halves of the usable rows, in complementary pairs. A fit to half of the rows strays from the fit to all about
/// as far as that strays from the truth. Unlike a bootstrap sample, a half has no copies of a row to leak between
/// folds.
/// </summary>
internal sealed class HalfSamples
{
    // Row groups are dealt into this many bundles as they would be into folds, and bundles stay whole.
    private const int Bundles = 1000;

    private readonly IDataView _data;
    private readonly UsableRow[] _usable;
    private readonly int _rowCount;
    private readonly bool _hasGroups;

    public HalfSamples(
        IDataView data, InputColumns columns, RegressionFamily family, int seed, CancellationToken cancellationToken)
    {
        _data = data;
        _hasGroups = columns.Group is not null;
        string?[] names = [columns.Label, columns.Weight, columns.Offset, columns.Group];
        IEnumerable<DataViewSchema.Column> needed = names.OfType<string>().Distinct().Select(name => data.Schema[name]);
        using DataViewRowCursor cursor = data.GetRowCursor(needed);
        var headers = new RowHeaderReader(cursor, columns, family, _hasGroups ? Bundles : 0, isValidation: false, seed);
        var usable = new List<UsableRow>();
        for (; cursor.MoveNext(); _rowCount = checked(_rowCount + 1))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (!headers.TryRead(out RowHeader header))
                continue;
            short stratum = (short)(columns.LabelKind == LabelKind.Number ? 0 : header.Label);
            usable.Add(new UsableRow(_rowCount, stratum, Bundle: header.Fold));
        }

        _usable = [.. usable];
    }

    /// <summary>Halves without end. Each has half of every class.</summary>
    public IEnumerable<IDataView> Draw(int seed)
    {
        var random = new Random(seed);
        while (true)
        {
            // Dealing in the data's order would pair neighbours, and make the halves of sorted data too alike.
            random.Shuffle(_usable);
            var dealer = new FoldAssigner(2, random.Next());
            BitArray[] halves = [new(_rowCount), new(_rowCount)];
            foreach (UsableRow row in _usable)
            {
                int half = _hasGroups ? dealer.Next(row.Stratum, (ulong)row.Bundle) : dealer.Next(row.Stratum);
                halves[half][row.Index] = true;
            }

            yield return new RowSubset(_data, halves[0]);
            yield return new RowSubset(_data, halves[1]);
        }
    }

    private readonly record struct UsableRow(int Index, short Stratum, short Bundle);
}
