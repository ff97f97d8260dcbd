using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Speed;

/// <summary>The real tables that are timed, each without its first fold.</summary>
internal static class RealTables
{
    public const string Multiclass = "satimage";

    public static readonly string[] Binary = ["adult", "bank", "magic", "taiwan", "telco"];

    public static readonly string[] All = [.. Binary, Multiclass, "california", "bike"];

    /// <summary>Null if the folder has no such table.</summary>
    public static Table? Read(string? folder, string name)
    {
        string path = Path.Combine(folder ?? "", name + ".csv");
        if (folder is null || !File.Exists(path))
            return null;
        var file = new CsvFile(path);
        return (name == Multiclass ? file.ClassFolds() : file.Folds())[0].Train;
    }
}
