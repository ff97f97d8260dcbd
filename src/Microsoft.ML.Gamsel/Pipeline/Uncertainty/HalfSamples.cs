using System.Collections;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Pipeline.Uncertainty;

/// <summary>
/// Random halves of the usable rows, in complementary pairs. A fit to half of the rows strays from the fit to all about as far
/// as that strays from the truth. Unlike a bootstrap sample, a half has no copies of a row to leak between folds.
/// </summary>
internal sealed class HalfSamples
{
    // Row groups are dealt into this many bundles as they would be into folds, and bundles stay whole.
    private const int Bundles = 1000;

    private readonly IDataView _data;
    private readonly (int Row, short Class, short Bundle)[] _usable;
    private readonly int _rowCount;
    private readonly bool _hasGroups;

    public HalfSamples(IDataView data, InputColumns columns, RegressionFamily family, int seed, CancellationToken cancellationToken)
    {
        (_data, _hasGroups) = (data, columns.Group is not null);
        string?[] names = [columns.Label, columns.Weight, columns.Offset, columns.Group];
        using DataViewRowCursor cursor = data.GetRowCursor(names.OfType<string>().Distinct().Select(name => data.Schema[name]));
        var headers = new RowHeaderReader(cursor, columns, family, _hasGroups ? Bundles : 0, isValidation: false, seed);
        var usable = new List<(int, short, short)>();
        for (; cursor.MoveNext(); _rowCount = checked(_rowCount + 1))
        {
            cancellationToken.ThrowIfCancellationRequested();
            if (headers.TryRead(out RowHeader header))
                usable.Add((_rowCount, (short)(columns.LabelKind == LabelKind.Number ? 0 : header.Label), header.Fold));
        }

        _usable = [.. usable];
    }

    /// <summary>Halves without end. Each has half of every class.</summary>
    public IEnumerable<IDataView> Draw(int seed)
    {
        for (var random = new Random(seed); ;)
        {
            // Dealing in the data's order would pair neighbours, and make the halves of sorted data too alike.
            random.Shuffle(_usable);
            var dealer = new FoldAssigner(2, random.Next());
            BitArray[] halves = [new(_rowCount), new(_rowCount)];
            foreach ((int row, short stratum, short bundle) in _usable)
                halves[_hasGroups ? dealer.Next(stratum, (ulong)bundle) : dealer.Next(stratum)][row] = true;
            yield return new RowSubset(_data, halves[0]);
            yield return new RowSubset(_data, halves[1]);
        }
    }
}
