using System.Globalization;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>A CSV file of numbers and levels under a header.</summary>
internal sealed class CsvFile
{
    private const string Fold = "fold";

    private readonly string _path;
    private readonly string[] _header;
    private readonly string[][] _cells;

    public CsvFile(string path)
    {
        _path = path;
        string[][] lines = [.. File.ReadLines(path).Where(line => line.Length > 0).Select(line => line.Split(','))];
        if (lines.Length < 2 || lines.Any(line => line.Length != lines[0].Length))
            throw new UsageException($"{path} needs a header and rows of the same length.");
        _header = lines[0];
        _cells = lines[1..];
    }

    public string Name => Path.GetFileNameWithoutExtension(_path);

    public string FullPath => Path.GetFullPath(_path);

    /// <summary>The path of a data set that is copied beside the program.</summary>
    public static string Bundled(string name) => Path.Combine(AppContext.BaseDirectory, "data", name + ".csv");

    public float[] Column(string name)
    {
        int index = IndexOf(name);
        return Array.ConvertAll(_cells, row => Parse(row[index]));
    }

    /// <summary>A column of text, with each level as the first row that has it.</summary>
    public float[] Levels(string name)
    {
        int index = IndexOf(name);
        return Array.ConvertAll(_cells, row => (float)Array.FindIndex(_cells, other => other[index] == row[index]));
    }

    /// <summary>The first column as the label, and the others but <c>fold</c> as features.</summary>
    public Table ToTable() => ToTable(_header[0], Except(_header[0], Fold));

    public Table ToTable(string label, IEnumerable<string> features)
    {
        int[] columns = [.. features.Select(IndexOf)];
        float[] labels = Column(label);
        float[][] rows = Array.ConvertAll(_cells, row => Array.ConvertAll(columns, j => Parse(row[j])));
        return new Table(rows, labels, labels.All(value => value is 0 or 1));
    }

    public IEnumerable<string> Except(params string[] columns) => _header.Where(name => !columns.Contains(name));

    /// <summary>One split for each value of the <c>fold</c> column.</summary>
    public Split[] Folds()
    {
        Table table = ToTable();
        float[] folds = Column(Fold);
        IEnumerable<int> rows = Enumerable.Range(0, folds.Length);
        return
        [
            .. folds.Distinct().Order().Select(fold => new Split(
                table.Subset(rows.Where(i => folds[i] != fold)),
                table.Subset(rows.Where(i => folds[i] == fold)))),
        ];
    }

    private int IndexOf(string column) =>
        Array.IndexOf(_header, column) is >= 0 and int index ? index : throw new UsageException($"{_path} has no column '{column}'.");

    private float Parse(string cell) =>
        float.TryParse(cell, CultureInfo.InvariantCulture, out float value) ? value : throw new UsageException($"{_path}: '{cell}' is not a number.");
}
