namespace Microsoft.ML.Gamsel;

/// <summary>A report that training has finished one more step of a path, or more sweeps of a sampler.</summary>
public sealed class TrainingProgress
{
    internal TrainingProgress(string stage, int step, double lambda, int termCount, double? validationLoss)
    {
        Stage = stage;
        Step = step;
        Lambda = lambda;
        TermCount = termCount;
        ValidationLoss = validationLoss;
    }

    /// <summary>The path or chain that is being run, in words.</summary>
    public string Stage { get; }

    /// <summary>The step within that path, or the sweep, from 0.</summary>
    public int Step { get; }

    /// <summary>The strength of the penalty at this step; 0 while sampling.</summary>
    public double Lambda { get; }

    /// <summary>The number of features that have an effect at this step.</summary>
    public int TermCount { get; }

    /// <summary>The held-out deviance at this step, if rows are held out.</summary>
    public double? ValidationLoss { get; }
}

/// <summary>Where a fit sends its messages.</summary>
internal sealed record FitLog(Action<string> Info, Action<string> Warning, IProgress<TrainingProgress>? Progress)
{
    /// <summary>For fits that only serve another.</summary>
    public static readonly FitLog Silent = new(_ => { }, _ => { }, null);
}
