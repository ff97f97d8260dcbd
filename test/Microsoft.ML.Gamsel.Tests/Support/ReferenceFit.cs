using System.Text.Json;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>Another implementation's fit at one lambda, with the link-scale scores of the first rows.</summary>
internal sealed record ReferenceFit(double Lambda, string[] Status, double[] Scores)
{
    public static ReferenceFit[] Load(string name)
    {
        using JsonDocument file = JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", name + ".json")));
        return file.RootElement.GetProperty("fits").Deserialize<ReferenceFit[]>(JsonSerializerOptions.Web);
    }

    public void AssertMatches(AdditiveModelParameters model, Table table, double tolerance)
    {
        Assert.Equal(Status, model.Terms.Select(term => term.Status.ToString()));
        Fitting.AssertClose(Scores, model.LinkScores(table), tolerance);
    }
}
