using Microsoft.Extensions.ML;
using Microsoft.Extensions.Primitives;
using Microsoft.ML;
using Microsoft.ML.Gamsel;

namespace Service;

/// <summary>
/// One model with its own pool of engines. A pool that reloads can take back an engine of the old model that was in use at
/// the time, and go on answering with it.
/// </summary>
public sealed class ServedModel : ModelLoader
{
    private readonly ITransformer _transformer;

    public ServedModel(byte[] zip)
    {
        using var stream = new MemoryStream(zip);
        _transformer = new MLContext().Model.Load(stream, out _);
        Additive = _transformer.GetAdditiveModel();

        var services = new ServiceCollection();
        services.AddPredictionEnginePool<Mix, Strength>();
        services.Configure<PredictionEnginePoolOptions<Mix, Strength>>(options => options.ModelLoader = this);
        Pool = services.BuildServiceProvider().GetRequiredService<PredictionEnginePool<Mix, Strength>>();

        // Throws now, and not in every request, if the model needs other columns.
        Additive.Explain(Pool.Predict(new Mix()).Features);
    }

    public AdditiveModelParameters Additive { get; }

    public PredictionEnginePool<Mix, Strength> Pool { get; }

    public override ITransformer GetModel() => _transformer;

    public override IChangeToken GetReloadToken() => new CancellationChangeToken(CancellationToken.None);
}
