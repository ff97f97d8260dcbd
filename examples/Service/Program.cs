// Serves the model that examples/Concrete saves, and reloads it when its file is replaced. docs/serving.md has the requests.
using System.Text.Json;
using Microsoft.Extensions.ML;
using Microsoft.ML.Gamsel;
using Service;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
string modelFile = Path.GetFullPath(builder.Configuration["model"] ?? Path.Combine("artifacts", "concrete", "concrete.zip"));
if (!File.Exists(modelFile))
{
    Console.Error.WriteLine($"There is no model at {modelFile}. Run examples/Concrete first, or pass --model with the full path of one.");
    return 1;
}

builder.Logging.AddFilter("Microsoft.AspNetCore", LogLevel.Warning);
builder.WebHost.ConfigureKestrel(server => server.Limits.MaxRequestBodySize = 16 << 10);
builder.Services.AddSingleton(services => new ReloadingModel(
    modelFile,
    builder.Configuration.GetValue("reloadEvery", TimeSpan.FromSeconds(1)),
    services.GetRequiredService<ILogger<ReloadingModel>>()));
builder.Services.AddHostedService(services => services.GetRequiredService<ReloadingModel>());
WebApplication app = builder.Build();

app.MapPost("/predict", (HttpRequest request, ReloadingModel model) =>
    Answer(request, mix => new { model.Current.Pool.Predict(mix).Score }));

app.MapPost("/explain", (HttpRequest request, ReloadingModel model) => Answer(request, mix =>
{
    // The score and its parts come from one model, even during a reload.
    ServedModel served = model.Current;
    AdditiveModelParameters fit = served.Additive;
    float[] features = served.Pool.Predict(mix).Features;
    return new
    {
        Score = fit.Score(features),
        fit.Bias,
        Contributions = fit.Explain(features)
            .Select(part => new { part.Name, Value = double.IsNaN(part.Value) ? null : (float?)part.Value, part.Effect }),
    };
}));

app.Run();
return 0;

static async Task<IResult> Answer(HttpRequest request, Func<Mix, object> answer)
{
    Dictionary<string, string[]> errors = [];
    Mix? mix = null;
    try
    {
        using JsonDocument body = await JsonDocument.ParseAsync(request.Body, cancellationToken: request.HttpContext.RequestAborted);
        mix = Mix.Read(body.RootElement, errors);
    }
    catch (Exception exception) when (exception is JsonException or InvalidOperationException)
    {
        errors["body"] = [$"The body is not JSON: {exception.Message}"];
    }

    return mix is null ? Results.ValidationProblem(errors) : Results.Ok(answer(mix));
}
