using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Methods.Checks;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Reading;
using Microsoft.ML.Gamsel.Plans;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Pipeline.Training;

/// <summary>What to read, and how.</summary>
/// <param name="Columns">The columns, whose types have been checked.</param>
/// <param name="Options">The bases and the memory budget.</param>
/// <param name="Seed">For folds and sampling.</param>
internal sealed record ReadRequest(InputColumns Columns, BasisOptions Options, int Seed)
{
    public BasisSettings Basis { get; init; } = Options.Settings;

    public RegressionFamily Family { get; init; }

    public int Folds { get; init; }

    /// <summary>Whether folds and row groups are runs of consecutive rows.</summary>
    public bool IsOrdered { get; init; }

    public IDataView? Validation { get; init; }

    /// <summary>Whether a few passes will do, so that holding many rows would gain little.</summary>
    public bool NeedsFewPasses { get; init; }

    /// <summary>Whether the first pass may let go of rows that a default budget would hold.</summary>
    public bool SavesMemory { get; init; } = true;
}

/// <summary>A data view after its first pass: checked, profiled, and in memory if it fits.</summary>
internal sealed class LoadedData
{
    // Small tables are still held, since reading them again would cost more than their memory. A budget that the user
    // sets is used in full, as the source may be one that can be read only once.
    private const long BytesWhenFewPasses = 64L << 20;

    // Other fits read larger tables again once they are known to fit the budget, so that one which does not never fills it.
    private const long BytesOnTrust = 192L << 20;

    // Beyond these a column is most likely an identifier, and its coefficients would fill the memory.
    private const int MostLevels = 1_000_000;
    private const int MostClasses = 10_000;

    private const string LoaderAdvice = "Check the loader's separator, decimal mark and column numbers.";

    private readonly ReadRequest _request;
    private readonly FitLog _log;
    private readonly FeatureLayout? _layout;
    private readonly SlotMap _map;
    private readonly BlockReader[] _readers;
    private readonly int[][] _columnsOfFeatures;
    private readonly Func<double, int> _stratumOf;
    private RepeatedRows? _repeated;

    public LoadedData(IDataView data, ReadRequest request, Workers workers, FitLog log)
    {
        _request = request;
        _log = log;
        Workers = workers;
        InputColumns columns = request.Columns;
        DataViewSchema.Column features = data.Schema[columns.Features];
        if (request.Validation is not null)
            ValidationData.CheckEncoding(data.Schema, request.Validation.Schema, columns);
        Given = columns.LabelKind == LabelKind.None ? null : BasisAnnotation.Read(features);
        _layout = Given is null ? new FeatureLayout(data, features) : null;
        Plan = new FeaturePlan(request.Basis, request.Options.Features, Given?.Inputs ?? _layout!.Features);
        _map = Given is null
            ? new SlotMap(_layout!.Features, Plan.Categorical, float.NaN)
            : SlotMap.OfExpanded(Given);
        Profile = new DataProfile(_map.Categorical, ClassCount(data.Schema, columns));
        ILookup<string, int> byName = Enumerable.Range(0, _map.Columns.Length).ToLookup(j => _map.Columns[j].Name);
        _columnsOfFeatures = Array.ConvertAll(Inputs, input => byName[input.Name].ToArray());
        _stratumOf = columns.LabelKind == LabelKind.Number ? Family.Of(request.Family).Labels.StratumOf : label => (int)label;
        if (columns.LabelKind != LabelKind.None)
            _repeated = new RepeatedRows([.. Features().SelectMany(feature => feature.Columns)], _stratumOf);

        BlockReader training = Reader(data, columns, isValidation: false);
        BlockReader? validation = null;
        if (request.Validation is not null)
            validation = Reader(request.Validation, columns with { Group = null }, isValidation: true);
        IEnumerable<RowBlock> blocks = validation is null ? training.Read() : training.Read().Concat(validation.Read());
        Rows = new RowStore(Plan.Prepare(blocks, isExpanded: Given is not null));
        Rows.MayBeRescaled = Given is null;
        _readers = validation is null ? [training] : [training, validation];
        Load(_repeated);
        Report(training, "training");
        (long used, long missingLabels, long zeroWeights) = training.Counts!.Value;
        RowCounts = new RowCounts(used, missingLabels + zeroWeights);
        if (validation is not null)
            Report(validation, "validation");
        CheckFeaturesHaveValues();

        BlockReader Reader(IDataView source, InputColumns read, bool isValidation) => new(
            source,
            read,
            _map,
            cursor => new RowHeaderReader(cursor, read, request.Family, request.Folds, isValidation, request.Seed),
            workers)
        {
            DenseColumns = isValidation ? DenseValidationColumns : () => _map.Categorical,

            // Sums of squares over all rows are the same in any order.
            NeedsSameOrder = request.Folds > 0 || request.IsOrdered || !request.NeedsFewPasses,
        };
    }

    /// <summary>The bases that came with the features, if a basis transformer expanded them.</summary>
    public BasisSet? Given { get; }

    public FeaturePlan Plan { get; }

    public RowStore Rows { get; }

    /// <summary>Of the training data alone.</summary>
    public RowCounts RowCounts { get; }

    public DataProfile Profile { get; private set; }

    public Workers Workers { get; }

    public long MemoryBudget => (long)_request.Options.MemoryBudgetInMegabytes << 20;

    /// <summary>Whether the rows changed between passes, but would have fitted in memory.</summary>
    public bool ShouldHaveBeenHeld => _readers.Any(reader => reader.HasChanged) && Rows.Bytes <= MemoryBudget;

    private FeatureSlots[] Inputs => Given?.Inputs ?? _layout!.Features;

    /// <summary>The features that are not excluded.</summary>
    public CheckedFeature[] Features() => [.. _columnsOfFeatures.Index()
        .Where(own => own.Item.Length > 0 && !Plan[own.Index].Exclude)
        .Select(own => new CheckedFeature(own.Index, Inputs[own.Index].Name, own.Item, Profile.Columns[own.Item[0]]))];

    /// <summary>
    /// Merges copies of rows, and cuts ordered rows into folds. Either changes <see cref="Profile"/>, and costs streamed
    /// rows a pass. Call it once, before the bases are learned.
    /// </summary>
    /// <param name="sample">The sampled rows as they were read.</param>
    public void Arrange(RowTable sample)
    {
        RepeatedRows repeated = _repeated!;
        _repeated = null;
        Func<RepeatedRows.Tally, bool>? areCopies = CopyCheck.Find(repeated, sample, Features(), _stratumOf);
        if (areCopies is null && !_request.IsOrdered)
            return;

        long copies = areCopies is null ? 0 : repeated.Tallies.Where(areCopies).Sum(tally => tally.Count - 1L);
        if (copies > 0)
            _log.Warning(CopyCheck.Warning(copies, RowCounts.Used));
        Func<IEnumerable<RowBlock>, IEnumerable<RowBlock>> refold = _request.IsOrdered
            ? blocks => Refolding.Cut(blocks, _request.Folds, RowCounts.Used - copies)
            : blocks => Refolding.Deal(blocks, _request.Folds, _request.Seed, _stratumOf);
        Rows.Rewrite(blocks => refold(areCopies is null ? blocks : repeated.Merge(blocks, areCopies)));
        Profile = new DataProfile(_map.Categorical, Profile.Labels.ClassRows.Length);
        Load(repeated: null);
    }

    /// <summary>Learns the bases and encodes the rows for them, unless they came expanded. Call it once.</summary>
    /// <param name="requests">Says which basis each feature gets.</param>
    public (BasisSet Bases, Design Design) LearnBases(Func<FeaturePlan, DataProfile, BasisRequest[]> requests)
    {
        if (Given is not null)
        {
            foreach ((int j, FeatureSlots input) in Given.Inputs.Index())
            {
                Check.That(
                    !Plan[j].Categorical || Given.Bases[j].Levels is not null,
                    "Categorical",
                    $"is set for '{input.Name}', which came expanded as a number",
                    "Set it in the options of the basis transformer.");
            }

            return (Given, Design.OfExpanded(Given.Bases));
        }

        FeatureSlots[] inputs = _layout!.Features;
        WarnOfEmptyFeatures(inputs);
        FeatureBasis[] bases = BasisLearner.Learn(Rows, Profile, requests(Plan, Profile), Workers);
        Rows.MayBeRescaled = bases.Any(basis => (basis.Curve?.Pieces ?? basis.Grid?.Pieces)?.Axis is not null);
        var levelNames = new string[]?[bases.Length];
        for (int j = 0; j < bases.Length; j++)
            levelNames[j] = bases[j].Levels?.Values.Select(level => _layout.LevelName(inputs[j], level)).ToArray();
        return (new BasisSet(_layout.Size, inputs, bases, levelNames), Design.OfFeatures(bases, Profile));
    }

    private static int ClassCount(DataViewSchema schema, InputColumns columns)
    {
        ulong count = columns.LabelKind switch
        {
            LabelKind.Boolean => 2,
            LabelKind.Key => ((KeyDataViewType)schema[columns.Label!].Type).Count,
            _ => 0,
        };
        if (count > MostClasses)
        {
            throw new ArgumentOutOfRangeException(
                nameof(schema),
                $"The label column '{columns.Label}' has {count} classes, and the limit is {MostClasses}. " +
                "Merge rare classes, or make the key with MapValueToKey.");
        }

        return (int)count;
    }

    private void Load(RepeatedRows? repeated)
    {
        bool savesMemory = _request.SavesMemory && !_request.Options.IsMemoryBudgetSet;
        long unasked = _request.NeedsFewPasses ? BytesWhenFewPasses : BytesOnTrust;
        Rows.Load(MemoryBudget, Visit, worthKeeping: savesMemory ? unasked : long.MaxValue);

        void Visit(RowBlock block)
        {
            Profile.Add(block);
            CheckValues();
            repeated?.Add(block);
        }
    }

    private void CheckFeaturesHaveValues()
    {
        CheckedFeature[] features = Features();
        if (features.Length == 0)
            return;
        string every = $"Every feature of the column '{_request.Columns.Features}'";
        if (features.All(feature => feature.Profile.IsAllMissing))
            throw new InvalidOperationException($"{every} is missing (NaN) in every row. {LoaderAdvice}");
        if (Profile.Labels.Rows > 1 && features.All(feature => feature.Profile is { Minimum: 0, Maximum: 0, MissingWeight: 0 }))
            _log.Warning($"{every} is 0 in every row, as blank cells load. {LoaderAdvice}");
    }

    // A zero outside the training range may have to be clamped, so it must be stored. The training rows come first.
    private bool[] DenseValidationColumns() => [.. Profile.Columns.Select((column, j) =>
        _map.Categorical[j] || (!column.IsAllMissing && (column.Minimum > 0 || column.Maximum < 0)))];

    private void WarnOfEmptyFeatures(FeatureSlots[] inputs)
    {
        string[] empty = inputs
            .Where((_, j) => Profile.Columns[j].IsAllMissing && !Plan[j].Exclude)
            .Select(input => input.Name)
            .ToArray();
        if (empty.Length > 0)
        {
            _log.Warning(
                $"These features are missing (NaN) in every row and have no effect: {Names.List(empty)}. {LoaderAdvice}");
        }
    }

    private void CheckValues()
    {
        for (int j = 0; j < Profile.Columns.Length; j++)
        {
            if (Profile.Columns[j].HasInfinity && (Given is not null || !Plan[j].Exclude))
            {
                throw new InvalidOperationException(
                    $"The feature '{_map.Columns[j].Name}' of the column '{_request.Columns.Features}' " +
                    "has an infinite value. Replace it with a finite one, or with NaN to treat it as missing.");
            }

            if (Profile.Columns[j].Levels?.Count > MostLevels)
            {
                throw new InvalidOperationException(
                    $"The categorical feature '{_map.Columns[j].Name}' has more than the limit of {MostLevels} levels. " +
                    "Hash it into fewer, or pass it as a number.");
            }
        }
    }

    private void Report(BlockReader reader, string set)
    {
        (long rows, long missingLabels, long zeroWeights) = reader.Counts!.Value;
        InputColumns columns = _request.Columns;
        List<string> skipped = [];
        if (missingLabels > 0)
            skipped.Add($"{missingLabels} rows with a missing label in '{columns.Label}'");
        if (zeroWeights > 0)
            skipped.Add($"{zeroWeights} rows with zero weight in '{columns.Weight}'");

        if (rows == 0 && skipped.Count == 0)
        {
            throw new InvalidOperationException(
                $"The {set} data have no rows for '{columns.Label ?? columns.Features}'. " +
                "Check the file and any filters before this estimator.");
        }

        if (rows == 0)
        {
            throw new InvalidOperationException(
                $"The {set} data have no usable rows, only {string.Join(" and ", skipped)}. {LoaderAdvice}");
        }

        // A few labels are often unknown, but a loader that misreads them loses most.
        string advice = missingLabels > rows ? $" {LoaderAdvice}" : "";
        if (skipped.Count > 0)
            _log.Warning($"Skipped {string.Join(" and ", skipped)} in the {set} data.{advice}");
        _log.Info($"Read {rows} {set} rows of {Plan.Categorical.Length} features.");
    }
}
