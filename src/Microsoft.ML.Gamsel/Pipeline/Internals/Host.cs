using System.Reflection;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Pipeline.Tables;
using Microsoft.ML.Runtime;
using CalibratedModel = Microsoft.ML.Calibrators.CalibratedModelParametersBase<
    Microsoft.ML.Gamsel.AdditiveModelParameters, Microsoft.ML.Calibrators.PlattCalibrator>;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>
/// An estimator's place in its ML context: seed, log, cancellation, and the transformers that ML.NET lets only its
/// friends make.
/// </summary>
internal sealed class Host
{
    // Each thread has buffers of its own, so a mistaken count must not exhaust the memory.
    private const int MostThreads = 256;

    private readonly IHost _host;

    public Host(IHostEnvironment environment, string name)
    {
        _host = environment.Register(name);

        // Drawn once, so that every Fit of one estimator deals the same folds.
        Seed = _host.Rand.Next();
    }

    public int Seed { get; }

    public IHostEnvironment Environment => _host;

    /// <param name="catalog">One of ML.NET's catalogs of trainers or transforms.</param>
    /// <param name="name">The estimator's name in the log.</param>
    public static Host Of(object catalog, string name)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return new Host(((IInternalCatalog)catalog).Environment, name);
    }

    /// <summary>
    /// Whether OneVersusAll or PairwiseCoupling made these rows. They hide a key label behind a Boolean one, in a kind of
    /// view that a user's own transforms do not give.
    /// </summary>
    public static bool IsFromMulticlassTrainer(IDataView data, string label) =>
        data is OpaqueDataView && data.Schema.Any(column => column.Name == label && column.Type is KeyDataViewType);

    public static TrainerInfo TrainerInfo() =>
        new(normalization: false, calibration: false, caching: false, supportValid: true);

    /// <summary>Runs a fit with its messages on the context's log, until a token or the context cancels it.</summary>
    public T Run<T>(
        int? threads, IProgress<TrainingProgress>? progress, Func<Workers, FitLog, T> fit, params CancellationToken[] tokens)
    {
        using IChannel channel = _host.Start("Training");
        var workers = new Workers(Math.Min(threads ?? System.Environment.ProcessorCount, MostThreads), CheckAlive);
        workers.CheckAlive();
        var log = new FitLog(
            message => Send(ChannelMessageKind.Info, message),
            message => Send(ChannelMessageKind.Warning, message),
            progress);
        return fit(workers, log);

        void CheckAlive()
        {
            foreach (CancellationToken token in tokens)
                token.ThrowIfCancellationRequested();
            _host.CheckAlive();
        }

        void Send(ChannelMessageKind kind, string message) =>
            channel.Send(new ChannelMessage(kind, MessageSensitivity.Schema, message));
    }

    public void Warn(string message)
    {
        using IChannel channel = _host.Start("Reading");
        channel.Send(new ChannelMessage(ChannelMessageKind.Warning, MessageSensitivity.Schema, message));
    }

    /// <inheritdoc cref="Binary" path="/param"/>
    public RegressionPredictionTransformer<AdditiveModelParameters> Regression(
        AdditiveModelParameters model, DataViewSchema schema, string features, ITransformer? replaced = null) =>
        new(_host, replaced is null ? WithTable(model, schema, features) : model, schema, features);

    /// <summary>The score is already log-odds, so the calibrator is the plain logistic function.</summary>
    /// <param name="model">What scores.</param>
    /// <param name="schema">The columns that it was trained on.</param>
    /// <param name="features">The feature column.</param>
    /// <param name="replaced">The transformer whose place and threshold it takes, unless the model is newly fitted.</param>
    public BinaryPredictionTransformer<CalibratedModel> Binary(
        AdditiveModelParameters model, DataViewSchema schema, string features, ITransformer? replaced = null)
    {
        model = replaced is null ? WithTable(model, schema, features) : model;
        var logistic = new PlattCalibrator(_host, slope: -1, offset: 0);
        CalibratedModel calibrated = model.OffsetColumnName is null
            ? new ValueMapperCalibratedModelParameters<AdditiveModelParameters, PlattCalibrator>(_host, model, logistic)
            : new SchemaBindableCalibratedModelParameters<AdditiveModelParameters, PlattCalibrator>(_host, model, logistic);
        (float threshold, string column) = ThresholdOf(replaced);
        return new(_host, calibrated, schema, features, threshold, column);
    }

    public MulticlassPredictionTransformer<MulticlassAdditiveModelParameters> Multiclass(
        MulticlassAdditiveModelParameters model,
        DataViewSchema schema,
        string features,
        string label,
        ITransformer? replaced = null)
    {
        if (replaced is null)
            model = new MulticlassAdditiveModelParameters(
                model.Classes.Select(one => WithTable(one, schema, features)), model.ClassNames);
        return new(_host, model, schema, features, label);
    }

    /// <summary>
    /// A transformer with one link, however deep in chains, exchanged. Links that are for training alone stay so.
    /// </summary>
    public static ITransformer Replace(ITransformer transformer, ITransformer old, ITransformer replacement)
    {
        if (transformer is not ITransformerChainAccessor chain)
            return ReferenceEquals(transformer, old) ? replacement : transformer;

        IEnumerable<ITransformer> links = chain.Transformers.Select(link => Replace(link, old, replacement));
        return new TransformerChain<ITransformer>(links, chain.Scopes);
    }

    /// <summary>The label that a multiclass transformer was trained on, whose keys its predictions have.</summary>
    public static DataViewSchema.Column LabelOf(ITransformer transformer)
    {
        // A loaded transformer's type of model is known only at run time, and neither member is public.
        const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;
        Type type = transformer.GetType();
        var schema = (DataViewSchema)type.GetField("TrainSchema", Hidden)!.GetValue(transformer)!;
        return schema[(string)type.GetField("_trainLabelColumn", Hidden)!.GetValue(transformer)!];
    }

    private AdditiveModelParameters WithTable(AdditiveModelParameters model, DataViewSchema schema, string features)
    {
        FittedPath fitted = FittedTable.WithPlan(model.Fitted, schema, features);
        if (FittedTable.WarningOfLongLevels(fitted) is { } warning)
        {
            Warn(warning);
            fitted = fitted with { Warnings = [.. fitted.Warnings ?? [], warning] };
        }

        return new AdditiveModelParameters(fitted);
    }

    // A loaded transformer's type of model is known only at run time.
    private static (float Value, string Column) ThresholdOf(ITransformer? transformer)
    {
        Type? type = transformer?.GetType();
        if (type is not { IsGenericType: true } || type.GetGenericTypeDefinition() != typeof(BinaryPredictionTransformer<>))
            return (0, DefaultColumnNames.Score);

        MethodInfo read = typeof(Host).GetMethod(nameof(ReadThreshold), BindingFlags.NonPublic | BindingFlags.Static)!;
        return ((float, string))read.MakeGenericMethod(type.GenericTypeArguments).Invoke(null, [transformer])!;
    }

    private static (float, string) ReadThreshold<TModel>(BinaryPredictionTransformer<TModel> transformer)
        where TModel : class => (transformer.Threshold, transformer.ThresholdColumn);
}
