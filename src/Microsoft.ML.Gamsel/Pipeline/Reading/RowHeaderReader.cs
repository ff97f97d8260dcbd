using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Pipeline.Reading;

/// <summary>Reads and checks a cursor's label, weight, offset and group, and gives each usable row its fold.</summary>
internal sealed class RowHeaderReader
{
    private readonly InputColumns _columns;
    private readonly RegressionFamily _family;
    private readonly LabelRange _range;
    private readonly DataViewRowCursor _cursor;
    private readonly Func<double> _label;
    private readonly Func<double> _weight;
    private readonly Func<double> _offset;
    private readonly Func<ulong>? _group;
    private readonly FoldAssigner? _folds;
    private readonly short _fixedFold;
    private ulong _draw;

    /// <param name="cursor">Has the columns active.</param>
    /// <param name="columns">Their names.</param>
    /// <param name="family">Sets the range of a numeric label.</param>
    /// <param name="folds">The number of folds to deal, or 0.</param>
    /// <param name="isValidation">Whether the rows are a validation set.</param>
    /// <param name="seed">For folds and sampling.</param>
    public RowHeaderReader(
        DataViewRowCursor cursor, InputColumns columns, RegressionFamily family, int folds, bool isValidation, int seed)
    {
        _cursor = cursor;
        _columns = columns;
        _family = family;
        _draw = SplitMix.Hash((ulong)seed);
        _range = Family.Of(family).Labels;
        _label = columns.LabelKind switch
        {
            LabelKind.None => () => 0,
            LabelKind.Number => Getter<float, double>(columns.Label!, value => value),
            LabelKind.Boolean => Getter<bool, double>(columns.Label!, value => value ? 1 : 0),
            _ => Getter<uint, double>(columns.Label!, key => key == 0 ? double.NaN : key - 1),
        };
        _weight = columns.Weight is null ? () => 1 : Getter<float, double>(columns.Weight, value => value);
        _offset = columns.Offset is null ? () => 0 : Getter<float, double>(columns.Offset, value => value);
        _folds = folds > 0 && !isValidation ? new FoldAssigner(folds, seed) : null;
        _group = columns.Group is null ? null : GroupGetter(columns.Group);
        _fixedFold = isValidation ? RowBlock.ValidationFold : RowBlock.NoFold;
    }

    public long MissingLabels { get; private set; }

    public long ZeroWeights { get; private set; }

    /// <returns>False for a row that is skipped.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryRead(out RowHeader header)
    {
        header = default;
        double label = _label();
        double weight = _weight();
        if (!(weight >= 0 && weight < double.PositiveInfinity))
        {
            const string Cure =
                "Weights must be finite and not negative: correct it, or drop such rows with Data.FilterRowsByColumn.";
            throw Bad("weight", _columns.Weight, weight, Cure);
        }

        if (double.IsNaN(label) || weight == 0)
        {
            if (double.IsNaN(label))
                MissingLabels++;
            else
                ZeroWeights++;
            return false;
        }

        if (double.IsInfinity(label))
            throw Bad("label", _columns.Label, label, "Labels must be finite: correct it, or make it NaN to skip the row.");
        if (label < _range.Least)
        {
            string cure = $"The {_family} family needs labels {_range.Description}: drop such rows, or choose another Family.";
            throw Bad("label", _columns.Label, label, cure);
        }

        double offset = _offset();
        if (!double.IsFinite(offset))
        {
            const string Cure =
                "Offsets must be finite: drop such rows, or give them weight 0. An exposure of 0 has no logarithm.";
            throw Bad("offset", _columns.Offset, offset, Cure);
        }

        if (Math.Abs(offset) > _range.LargestOffset)
        {
            const string Cure = "An offset is on the link scale: give the logarithm of the exposure, not the exposure.";
            throw Bad("offset", _columns.Offset, offset, Cure);
        }

        int stratum = _columns.LabelKind != LabelKind.Number ? (int)label : _range.StratumOf(label);
        ulong? group = _group?.Invoke();
        short fold = _fixedFold;
        if (_folds is not null)
            fold = group is null ? _folds.Next(stratum) : _folds.Next(stratum, group.Value);
        header = new RowHeader(label, weight, offset, fold, (uint)SplitMix.Hash(_draw))
        {
            Group = group is null ? null : (uint)SplitMix.Hash(group.Value),
        };
        _draw++;
        return true;
    }

    private static ulong HashText(ReadOnlyMemory<char> text)
    {
        ulong hash = 0;
        foreach (char letter in text.Span)
            hash = SplitMix.Hash(hash ^ letter);
        return hash;
    }

    private Func<TResult> Getter<T, TResult>(string name, Func<T, TResult> convert)
    {
        ValueGetter<T> get = _cursor.GetGetter<T>(_cursor.Schema[name]);
        T value = default!;
        return () =>
        {
            get(ref value);
            return convert(value);
        };
    }

    private Func<ulong> GroupGetter(string name) => Type.GetTypeCode(_cursor.Schema[name].Type.RawType) switch
    {
        // Adding zero turns -0 into 0, so that both are one group.
        TypeCode.Single => Getter<float, ulong>(name, value => BitConverter.SingleToUInt32Bits(value + 0f)),
        TypeCode.Double => Getter<double, ulong>(name, value => BitConverter.DoubleToUInt64Bits(value + 0.0)),
        TypeCode.Byte => IntegerGetter<byte>(name),
        TypeCode.SByte => IntegerGetter<sbyte>(name),
        TypeCode.Int16 => IntegerGetter<short>(name),
        TypeCode.UInt16 => IntegerGetter<ushort>(name),
        TypeCode.Int32 => IntegerGetter<int>(name),
        TypeCode.UInt32 => IntegerGetter<uint>(name),
        TypeCode.Int64 => IntegerGetter<long>(name),
        TypeCode.UInt64 => IntegerGetter<ulong>(name),
        _ => Getter<ReadOnlyMemory<char>, ulong>(name, HashText),
    };

    private Func<ulong> IntegerGetter<T>(string name)
        where T : IBinaryInteger<T> => Getter<T, ulong>(name, ulong.CreateTruncating);

    private InvalidOperationException Bad(string role, string? name, double value, string cure) =>
        new(string.Create(
            CultureInfo.InvariantCulture,
            $"The {role} column '{name}' has the value {(float)value} in row {_cursor.Position} (from 0). {cure}"));
}
