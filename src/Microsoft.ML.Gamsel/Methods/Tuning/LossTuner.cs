using Microsoft.ML.Gamsel.Likelihoods;
using Microsoft.ML.Gamsel.Selection;
using Microsoft.ML.Gamsel.Solver;

namespace Microsoft.ML.Gamsel.Methods.Tuning;

/// <summary>
/// Fits a loss whose parameter comes from the data. The labels give a first value, and pilot fits better ones. The model
/// itself has the last word, since it may explain far more than they do: if its residuals ask for another value, it is
/// fitted again. A tuner serves one fit.
/// </summary>
internal abstract class LossTuner
{
    /// <summary>The loss with the parameter so far.</summary>
    protected abstract Family Loss { get; }

    protected virtual Family PilotLoss => Loss;

    /// <summary>One pilot is usually near, and the next confirms it. A label with little noise needs one more.</summary>
    protected virtual int MostPilots => 3;

    /// <summary>Even one is rare.</summary>
    protected virtual int MostRefits => 2;

    /// <summary>The parameter, in a sentence for the log.</summary>
    protected abstract string Report { get; }

    public FittedPath Fit(Pilots pilots, ModelFitter fitter, FitLog log)
    {
        Start(pilots.Data, log);
        for (int pilot = 0; pilot < MostPilots; pilot++)
        {
            if (!Learn(pilots.Data, pilots.Fit(PilotLoss), mayKeep: false))
                break;
        }

        int refits = 0;
        FittedPath fitted = fitter.Fit(Loss, Revise);
        log.Info(Report);
        return Finish(fitted);

        Family? Revise(TrainingData data, Solution model)
        {
            if (refits++ < MostRefits && Learn(data, model, mayKeep: true))
                return Loss;

            // Beside pairs, the terms are fitted once more.
            refits = 0;
            Accept(data, model);
            return null;
        }
    }

    /// <summary>Takes a first value from the labels and offsets.</summary>
    protected abstract void Start(TrainingData data, FitLog log);

    /// <summary>Takes the value that a model's residuals ask for.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="model">Fitted with the value so far.</param>
    /// <param name="mayKeep">Whether the model is to be kept, and so its value too, if that is near enough.</param>
    /// <returns>Whether the value moved enough for another fit to be worth its time.</returns>
    protected abstract bool Learn(TrainingData data, Solution model, bool mayKeep);

    /// <summary>Sees the model that is kept.</summary>
    protected virtual void Accept(TrainingData data, Solution model)
    {
    }

    /// <summary>Adds to that model what the tuner has found.</summary>
    protected virtual FittedPath Finish(FittedPath fitted) => fitted;
}
