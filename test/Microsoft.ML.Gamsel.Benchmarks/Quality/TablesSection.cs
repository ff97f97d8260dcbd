using System.Globalization;
using Microsoft.ML.Data;
using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Peers;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Files with text, empty cells and exposure, through ML.NET's own loader and encoder.</summary>
internal static class TablesSection
{
    public static void Run(QualityContext context)
    {
        Markdown.Heading("Real tables: categories, exposure and missing values");
        (CsvFile? insurance, CsvFile? wage, CsvFile? pima) = (context.Data("insurance"), context.Data("wage"), context.Data("pima-missing"));
        Markdown.Paragraph(
            "Lines and levels with no penalty, against R's glm. The difference is the largest on the link scale, over the size of the scores if that is above 1.");
        Markdown.Header("Data", "Family", "Formula", "Difference");
        if (insurance is not null)
            Compare(insurance, RegressionFamily.Poisson, "poisson", "Claims ~ factor(District) + Group + Age + offset(log(Holders))");
        if (wage is not null)
        {
            Compare(wage, RegressionFamily.Gaussian, "gaussian", "wage ~ year + age + education");
            Compare(wage, RegressionFamily.Gamma, "Gamma", "wage ~ year + age + education");
        }

        Markdown.Paragraph("The defaults on all rows.");
        Markdown.Header("Data", "Rows trained on", "Terms");
        foreach (CsvFile file in new[] { insurance, wage, pima }.OfType<CsvFile>())
        {
            var ml = new MLContext(1);
            string rows = "";
            ml.Log += (_, message) => rows = message.RawMessage.Split(' ') is ["Read", string count, "training", ..] ? count : rows;
            (IDataView data, GamselOptions options) = Load(ml, file);
            ITransformer model = file == pima
                ? ml.BinaryClassification.Trainers.Gamsel(options).Fit(data)
                : ml.Regression.Trainers.Gamsel(options).Fit(data);
            Markdown.Row(file.Name, rows, string.Join("; ", model.GetAdditiveModel().Terms.Select(Describe)));
        }
    }

    private static string Describe(ShapeFunction term) =>
        $"{term.Name} {term.Status}{(term.Levels.Count > 0 ? $", {term.Levels.Count} levels" : "")}{(term.MissingShare > 0 ? $", {Markdown.Percent(term.MissingShare)} missing" : "")}";

    private static void Compare(CsvFile file, RegressionFamily family, string familyInR, string formula)
    {
        var ml = new MLContext(1);
        (IDataView data, GamselOptions options) = Load(ml, file);
        (options.Family, options.Lambda, options.BasisSize) = (family, 0, 1);
        double[] ours =
        [
            .. ml.Regression.Trainers.Gamsel(options)
            .Fit(data)
            .Transform(data)
            .GetColumn<float>("Score")
            .Select(mean => family == RegressionFamily.Gaussian ? mean : Math.Log(mean)),
        ];
        double[]? theirs = Interpreter.R.Run("glm.R", file.FullPath, formula, familyInR)
            ?.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => double.Parse(line, CultureInfo.InvariantCulture))
            .ToArray();
        Markdown.Row(
            file.Name,
            family.ToString(),
            $"`{formula}`",
            Markdown.Scientific(theirs?.Select((score, i) => Math.Abs(score - ours[i]) / Math.Max(1, Math.Abs(score))).Max()));
    }

    private static (IDataView Data, GamselOptions Options) Load(MLContext ml, CsvFile file)
    {
        string[] columns = [.. file.Except()], texts = [.. columns.Intersect(["District", "Group", "Age", "education"])];
        IDataView data = ml.Data.LoadFromTextFile(file.FullPath, new TextLoader.Options
        {
            Separators = [','],
            HasHeader = true,
            MissingRealsAsNaNs = true,
            Columns =
            [
                .. columns.Select(
                    (name, i) => new TextLoader.Column(
                        name,
                        texts.Contains(name) ? DataKind.String : name == "diabetes" ? DataKind.Boolean : DataKind.Single,
                        i)),
            ],
        });
        var options = new GamselOptions { LabelColumnName = columns[0] };
        var steps = new EstimatorChain<ITransformer>();
        foreach (string name in texts)
            steps = steps.Append<ITransformer>(ml.Transforms.Categorical.OneHotEncoding(name));
        if (columns.Contains("Holders"))
        {
            steps = steps.Append<ITransformer>(ml.Transforms.Expression("LogHolders", "x => log(x)", "Holders"));
            (options.Family, options.OffsetColumnName) = (RegressionFamily.Poisson, "LogHolders");
        }

        return (steps.Append(ml.Transforms.Concatenate("Features", [.. file.Except(columns[0], "Holders", "fold")])).Fit(data).Transform(data), options);
    }
}
