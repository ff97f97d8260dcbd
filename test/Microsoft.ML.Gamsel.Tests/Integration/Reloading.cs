using System.Diagnostics;
using System.Text.Json;

namespace Microsoft.ML.Gamsel.Tests.Integration;

/// <summary>Saves and loads models, here or in a process that has never trained one.</summary>
internal static class Reloading
{
    public static ITransformer Reloaded(this MLContext ml, ITransformer model, DataViewSchema schema)
    {
        using var stream = new MemoryStream();
        ml.Model.Save(model, schema, stream);
        stream.Position = 0;
        return new MLContext(2).Model.Load(stream, out _);
    }

    /// <summary>The scores of some customers, and the model's names, statuses and path.</summary>
    public static string Describe(ITransformer model)
    {
        double[] scores = model.Column(new MLContext().Data.LoadFromEnumerable(Customers.Simulate(100, seed: 9)));
        AdditiveModelParameters fit = model.GetAdditiveModel();
        return JsonSerializer.Serialize(
            new
            {
                scores,
                fit.Bias,
                fit.Terms,
                fit.Path,
                Steps = fit.Path.Lambdas.Select((_, step) => fit.Path.At(step).Statuses()),
            });
    }

    public static async Task<string> DescribeInAnotherProcess(string file)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Reloading).Assembly.Location, file])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start);
        string[] texts = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, texts[1]);
        return texts[0];
    }

    // The other process. Nothing here names a type of the library before Load has run, so nothing can have registered it.
    private static void Main(string[] files)
    {
        foreach (string file in files)
            Console.Write(Describe(new MLContext().Model.Load(file, out _)));
    }
}
