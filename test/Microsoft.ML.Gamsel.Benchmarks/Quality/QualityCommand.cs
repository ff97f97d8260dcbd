using Microsoft.ML.Gamsel.Benchmarks.Common;

namespace Microsoft.ML.Gamsel.Benchmarks.Quality;

/// <summary>Measures selection and prediction. A section is a method that prints its own tables.</summary>
internal static class QualityCommand
{
    private static readonly Section[] Sections =
    [
        new("simulations", SimulationSections.Independent),
        new("correlated", SimulationSections.Correlated),
        new("concurvity", SimulationSections.Concurvity),
        new("binary", BinarySection.Run),
        new("spikeslab", SpikeSlabSection.Run),
        new("real", RealDataSections.Reference),
        new("more", RealDataSections.More),
        new("all-real", RealDataSections.All),
        new("planted", PlantedSection.Run),
        new("large", LargeSection.Run),
        new("pairs", PairSections.Real),
        new("pair-selection", PairSections.Selection),
        new("surfaces", PairSections.AgainstTensors),
        new("review", ReviewSection.Run),
        new("mboost", GreedySections.BesideMboost),
        new("step-gam", GreedySections.BesideStepGam),
        new("wide", GreedySections.Wide),
        new("pam", PamScenarioSection.Run),
        new("noise", NoiseSection.Run),
        new("calibration", CalibrationSection.Run),
        new("coverage", CoverageSection.Run),
        new("warnings", WarningsSection.Run),
        new("paper-simulation", PaperSimulationSection.Run),
        new("paper-stepwise", PaperStepwiseSection.Run),
        new("paper-boston", PaperBostonSection.Run),
        new("paper-spam", PaperSpamSections.BookSplit),
        new("paper-spam-300", PaperSpamSections.SmallSample),
        new("paper-fdr", FalseDiscoverySection.Run),
        new("spam-simulation", SpamPaperSections.Simulation),
        new("spam-recovery", SpamPaperSections.Recovery),
        new("spam-boston", SpamPaperSections.Boston),
        new("spam-mails", SpamPaperSections.Mails),
        new("tables", TablesSection.Run),
        new("wage", WageSection.Run),
    ];

    public static string Usage => $"""
        quality [section...]      Selection and prediction beside the peers and the GAMSEL paper.
            Sections: {string.Join(", ", Sections.Select(section => section.Name))}
            --data DIR            Holds boston.csv, insurance.csv, pima.csv, pima-missing.csv, wage.csv and spam-esl-split.csv.
                                  For large: {string.Join(", ", LargeSection.Names)}.
            --more-data DIR       Holds the data sets that R/export-data.R writes.
            --planted-data DIR    Holds the data sets that R/plant-noise.R writes.
            --tables A,B          Runs only these tables of real, more, all-real, planted, large and review.
            --baseline DIR        Holds another build of the library, whose defaults run as a cached peer.
            --runs N              Replaces each simulation's number of runs.
            --cache DIR           Keeps the peers' scores. Default: artifacts/peer-cache.
            --methods A,B         Of {string.Join(", ", Methods.Names)}; or none.
                                  Default: defaults, and for review all but one-stage and r-package.
            --peers A,B           Of lasso, bam, Gam, EBM, EBM-pairs, LightGBM, spikeSlabGAM, mboost and step.Gam, or none.
                                  Default: all.
                                  EBM needs a python3 on the PATH that can import interpret.
            --seed N              Seeds the library's folds. The draws stay the same.
            --set NAME=VALUE      Changes a default of GamselOptions. Repeatable.
        """;

    public static void Run(string[] words)
    {
        var arguments = new Arguments(
            words, "--data", "--more-data", "--planted-data", "--tables", "--baseline", "--runs", "--cache", "--methods",
            "--peers", "--seed", "--set");
        var context = new QualityContext(arguments);
        foreach (Section section in arguments.Choose(Sections, section => section.Name))
            section.Run(context);
        if (context.Cache.NotInstalled.Count > 0)
            Markdown.Paragraph($"Skipped, as not installed: {string.Join(", ", context.Cache.NotInstalled)}.");
        if (context.UnknownTables.Length > 0)
            throw new UsageException($"--tables: these sections have no {string.Join(", ", context.UnknownTables)}.");
    }

    private sealed record Section(string Name, Action<QualityContext> Run);
}
