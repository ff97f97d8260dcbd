using Microsoft.ML.Data;

namespace Microsoft.ML.Gamsel.Tests.Support;

/// <summary>The first rows of the simulated churn table, and quick fits of tables like it.</summary>
internal static class Churn
{
    public static readonly string[] Lines = [.. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", "churn.csv")).Take(301)];

    public static GamselOptions Quick(string label = "churned") => new() { LabelColumnName = label, Lambda = 0.01, PathLength = 2 };

    public static ITransformer Train(IDataView data, TableOptions options = null)
    {
        var ml = new MLContext(1);
        return ml.Transforms.FeaturizeTable(options ?? new TableOptions { Except = ["fold"] })
            .Append(ml.BinaryClassification.Trainers.Gamsel(Quick()))
            .Fit(data);
    }

    public static IDataView Load(IEnumerable<string> lines, char? decimalMarker = null) =>
        Load(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines)), decimalMarker);

    public static IDataView Load(byte[] bytes, char? decimalMarker = null)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(file, bytes);
            return new MLContext(1).Data.LoadCsv(file, decimalMarker: decimalMarker);
        }
        finally
        {
            File.Delete(file);
        }
    }

    /// <summary>The lines with each value of one column rewritten. The function also gets the row, from 0.</summary>
    public static string[] With(string column, Func<string, int, string> rewrite)
    {
        int place = Array.IndexOf(Lines[0].Split(','), column);
        return [Lines[0], .. Lines[1..].Select((line, i) =>
            string.Join(',', line.Split(',').Select((cell, j) => j == place ? rewrite(cell, i) : cell)))];
    }

    /// <summary>The message of a refused row, which ML.NET's parallel cursors wrap in their own.</summary>
    public static string Refusal(Func<object> read) => Assert.Throws<InvalidOperationException>(read).GetBaseException().Message;

    public static float[][] Vectors(ITransformer model, IDataView data) => [.. model.Transform(data).GetColumn<float[]>("Features")];

    public static float[] Scores(ITransformer model, IDataView data) => [.. model.Transform(data).GetColumn<float>("Score")];
}
