using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The edits of one feature's term. Each returns the edited model, or the same one if there is nothing to do.</summary>
internal sealed class TermEditor
{
    private readonly FittedPath _path;
    private readonly int _index;
    private readonly FeatureInfo _feature;
    private readonly bool _isZero;
    private readonly TermEffect _term;
    private readonly TrainingValues _values;

    public TermEditor(FittedPath path, string term)
    {
        _path = path;
        _index = path.IndexOf(term, nameof(term));
        _feature = path.Features[_index];
        TermEffect? fitted = Array.Find(path.SelectedStep.Terms, other => other.Feature == _index);
        _isZero = fitted is null;
        _term = fitted ?? new TermEffect(_index, 0, 0, 0, 0, 0, 0)
        {
            Levels = _feature.Levels?.Values.Select(_ => 0.0).ToArray(),
            Special = _feature.SpecialValues?.Values.Select(_ => 0.0).ToArray(),
        };
        _values = new TrainingValues(_feature, _term);
    }

    private string Name => $"'{_feature.Input.Name}'";

    private PairEffect[] Pairs => _path.PairsOf(_index);

    private string PairNames => string.Join(", ", Pairs.Select(pair => _path.Quoted(pair)));

    public FittedPath Remove()
    {
        if (_isZero && Pairs.Length == 0)
            return _path;
        string edit = Pairs.Length == 0 ? $"Removed {Name}." : $"Removed {Name}, and with it {PairNames}.";
        return _path.Record(edit).WithTerm(_index, term: null).Without(Pairs);
    }

    public FittedPath MakeMonotone(bool rises)
    {
        RequireNumeric();
        if (_feature.Period is not null)
            throw Refusal($"{Name} is a cycle, which cannot be monotone. Use Flatten or SetEffect.");
        if (Pairs.Length > 0)
            throw Refusal($"The score would not be monotone in {Name}, because of {PairNames}. Call RemovePair first.");

        Plateau[] plateaus = new MonotoneFit(_feature, _term, rises).Plateaus(_values);
        if (plateaus.Length == 0)
            return _path;
        string[] codes = [.. (_feature.SpecialValues?.Values ?? []).Where(IsFarCode).Select(code => _feature.Format(code))];
        string aside = codes.Length > 0 ? $", apart from {string.Join(", ", codes)}" : "";
        return Commit(Cover(plateaus, spares: IsFarCode), $"Made {Name} {(rises ? "increasing" : "decreasing")}{aside}");
    }

    public FittedPath Flatten(double from, double to)
    {
        Plateau[] range = Range(from, to);
        if (_isZero)
            return _path;

        // Without rows, the range continues the shape from the side that has some.
        double? mean = _values.MeanWhere(x => new TermEdit(0, range).EffectAt(_feature, x) is not null, _term);
        double atFrom = _term.EvaluateCurve(_feature, from);
        double atTo = _term.EvaluateCurve(_feature, to);
        double effect = mean ?? (from >= _feature.Maximum ? atFrom : to <= _feature.Minimum ? atTo : (atFrom + atTo) / 2);
        return Commit(Cover(range, effect), Invariant($"Flattened {Name} {InWords(from, to)}, at {effect:G4}"));
    }

    public FittedPath SetRange(double from, double to, double effect)
    {
        Plateau[] range = Range(from, to);
        RequireFinite(effect);
        if (!_values.IsKnown)
        {
            throw Refusal(
                $"The model has no percentiles of {Name}, which never entered it, so the bias could not keep the mean. " +
                "Train again with AlwaysKeep for that feature.");
        }

        return Commit(Cover(range, effect), Invariant($"Set {Name} {InWords(from, to)} to {effect:G6}"));
    }

    public FittedPath SetLevel(string? level, double effect)
    {
        RequireFinite(effect);
        if (level is null)
            return Commit(_term with { Missing = effect }, Sentence("a missing value", _term.Missing));

        string[] names = _feature.LevelNames ?? [.. (_feature.SpecialValues?.Values ?? []).Select(x => _feature.LevelName(x)!)];
        int place = Array.IndexOf(names, level);
        if (place < 0)
        {
            string cure = _feature.Levels is null
                ? "It is numeric, so use SetEffect."
                : PathEditing.Suggest(level, names, "its Levels");
            throw new ArgumentException($"{Name} has no level '{level}'. {cure}", nameof(level));
        }

        double[] effects = [.. _term.Levels ?? _term.Special!];
        string edit = Sentence($"'{level}'", effects[place]);
        effects[place] = effect;
        return Commit(_term.Levels is null ? _term with { Special = effects } : _term with { Levels = effects }, edit);

        string Sentence(string what, double old) =>
            Invariant($"Changed the effect of {what} in {Name} from {old:G4} to {effect:G6}");
    }

    [SuppressMessage("Usage", "CA2208", Justification = "It is the public methods' parameter.")]
    private static ArgumentException Refusal(string message) => new(message, "term");

    private static void RequireFinite(double effect)
    {
        if (!(Math.Abs(effect) <= float.MaxValue))
            throw new ArgumentOutOfRangeException(nameof(effect), effect, "effect is out of range. Use a finite single.");
    }

    private void RequireNumeric()
    {
        if (_feature.Levels is not null)
            throw Refusal($"{Name} is categorical, so its values have no order. Use SetLevelEffect.");
    }

    private bool IsFarCode(float x) => x < _feature.Minimum || x > _feature.Maximum;

    private string InWords(double from, double to) => (from <= float.MinValue, to >= float.MaxValue) switch
    {
        (true, true) => "everywhere",
        (true, false) => $"at {_feature.Format(to)} and below",
        (false, true) => $"at {_feature.Format(from)} and above",
        _ => from == to ? $"at {_feature.Format(from)}" : $"between {_feature.Format(from)} and {_feature.Format(to)}",
    };

    // The stretches that a range covers, with no effect yet.
    private Plateau[] Range(double from, double to)
    {
        RequireNumeric();
        bool mayFall = _feature.Period is not null && double.IsFinite(from - to);
        if (!(from <= to || mayFall))
        {
            throw new ArgumentOutOfRangeException(
                nameof(to), Invariant($"The range of {Name} from {from} to {to} is empty. Give two numbers, the lesser first."));
        }

        if (_feature.Period is not double period)
            return [new(StepScorer.ToSingle(from), StepScorer.ToSingle(to), 0)];

        // An open end is that of the cycle.
        from = double.IsInfinity(from) ? 0 : from;
        if (to - from >= period && !double.IsInfinity(to))
            return [new(float.MinValue, float.MaxValue, 0)];
        float start = (float)FeatureInfo.Wrap((float)from, period);
        float end = double.IsInfinity(to) ? float.MaxValue : (float)FeatureInfo.Wrap((float)to, period);
        return start <= end ? [new(start, end, 0)] : [new(start, float.MaxValue, 0), new(float.MinValue, end, 0)];
    }

    private TermEffect Cover(Plateau[] range, double effect) =>
        Cover(Array.ConvertAll(range, stretch => stretch with { Effect = effect }), spares: _ => false);

    // The term with plateaus over its curve, and over the special values that are not spared.
    private TermEffect Cover(Plateau[] plateaus, Func<float, bool> spares)
    {
        var added = new TermEdit(0, plateaus);
        double[]? special = _feature.SpecialValues?.Values
            .Select((x, place) => (spares(x) ? null : added.EffectAt(_feature, x)) ?? _term.Special![place])
            .ToArray();
        if (plateaus[0] is { From: float.MinValue, To: float.MaxValue } whole)
            return _term with { Intercept = whole.Effect, Slope = 0, Trend = 0, Curve = null, Special = special, Edit = null };

        IEnumerable<Plateau> visible = (_term.Edit?.Plateaus ?? [])
            .Where(old => !plateaus.Any(plateau => plateau.Holds(old.From) && plateau.Holds(old.To)));
        TermEffect covered = _term with { Special = special, Edit = added with { Plateaus = [.. plateaus, .. visible] } };
        return covered with { Trend = _values.Trend(covered) };
    }

    private FittedPath Commit(TermEffect edited, string edit)
    {
        // Only the change is estimated, so values that keep their effect add no error.
        double change = _values.Mean(x => edited.Evaluate(_feature, x) - _term.Evaluate(_feature, x));
        double mean = _path.MeanOf(_term) + change;
        TermEffect term = edited with
        {
            DegreesOfFreedom = 0,
            Importance = Math.Sqrt(_values.Mean(x => Math.Pow(edited.Evaluate(_feature, x) - mean, 2))),
            ExpandedWeights = null,
            Edit = new TermEdit(mean, edited.Edit?.Plateaus ?? []),
        };
        return _path.Record(Pairs.Length == 0 ? $"{edit}." : $"{edit}, and kept {PairNames}.").WithTerm(_index, term);
    }
}
