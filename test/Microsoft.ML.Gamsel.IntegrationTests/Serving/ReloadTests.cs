using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.ML;
using Service;

namespace Microsoft.ML.Gamsel.IntegrationTests.Serving;

public sealed class ReloadTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("gamsel-reload-");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public async Task A_model_behind_links_is_reloaded_when_a_link_moves()
    {
        // As Kubernetes mounts a volume: the file's own link never changes.
        Publish(version: 0);
        File.CreateSymbolicLink(At("model.zip"), "..data/model.zip");
        using ReloadingModel model = Watched();
        await model.StartAsync(CancellationToken.None);
        ServedModel first = model.Current;

        Directory.Delete(At("..data"));
        Publish(version: 1);

        for (DateTime end = DateTime.UtcNow + Patience; model.Current == first && DateTime.UtcNow < end;)
            await Task.Delay(20);
        Assert.Equal(ServiceTests.Models[1].Scores[0], model.Current.Additive.Score(Table.Concrete.X[0]));

        void Publish(int version)
        {
            Directory.CreateDirectory(At($"..{version}"));
            File.WriteAllBytes(At($"..{version}/model.zip"), ServiceTests.Models[version].File);
            Directory.CreateSymbolicLink(At("..data"), $"..{version}");
        }
    }

    [Fact]
    public void The_trial_of_a_model_does_not_dispose_it()
    {
        File.WriteAllBytes(At("model.zip"), ServiceTests.Models[0].File);
        using ReloadingModel model = Watched();

        // Our transformers score even when disposed, but those that hold native resources do not.
        ITransformer chain = model.Current.GetModel();
        FieldInfo disposed = chain.GetType().GetField("_disposed", BindingFlags.Instance | BindingFlags.NonPublic);
        Assert.False((bool)disposed.GetValue(chain));
    }

    [Fact]
    public async Task A_pool_that_watches_its_file_sees_the_documented_replacement()
    {
        File.WriteAllBytes(At("model.zip"), ServiceTests.Models[0].File);
        var services = new ServiceCollection();
        services.AddLogging().AddPredictionEnginePool<Mix, Strength>().FromFile(At("model.zip"), watchForChanges: true);
        await using ServiceProvider provider = services.BuildServiceProvider();
        PredictionEnginePool<Mix, Strength> pool = provider.GetRequiredService<PredictionEnginePool<Mix, Strength>>();
        Assert.Equal(ServiceTests.Models[0].Scores[0], Score());

        File.WriteAllBytes(At("model.zip.new"), ServiceTests.Models[1].File);
        File.Move(At("model.zip.new"), At("model.zip"), overwrite: true);
        File.SetLastWriteTimeUtc(At("model.zip"), DateTime.UtcNow);

        for (DateTime end = DateTime.UtcNow + Patience; Score() != ServiceTests.Models[1].Scores[0] && DateTime.UtcNow < end;)
            await Task.Delay(20);
        Assert.Equal(ServiceTests.Models[1].Scores[0], Score());

        float Score() => pool.GetModel().GetAdditiveModel().Score(Table.Concrete.X[0]);
    }

    private ReloadingModel Watched() => new(At("model.zip"), TimeSpan.FromMilliseconds(20), NullLogger<ReloadingModel>.Instance);

    private string At(string path) => Path.Combine(_folder.FullName, path);
}
