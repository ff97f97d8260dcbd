namespace Microsoft.ML.Gamsel;

/// <summary>What chooses the step of the path.</summary>
public enum SelectionCriterion
{
    /// <summary>The loss on held-out folds, or on validation data if <c>Fit</c> is given any.</summary>
    CrossValidation,

    /// <summary>Akaike's information criterion, from the effective degrees of freedom.</summary>
    Aic,

    /// <summary>The Bayesian information criterion, which keeps fewer terms than <see cref="Aic"/>.</summary>
    Bic,

    /// <summary>Generalized cross-validation: the mean deviance over (1 - df / n)^2.</summary>
    Gcv,

    /// <summary>Mallows' Cp, with the noise variance estimated at the step that <see cref="Gcv"/> chooses.</summary>
    Cp,
}

/// <summary>How a step is read off the validation curve.</summary>
public enum SelectionRule
{
    /// <summary>The step with the least held-out loss.</summary>
    LeastLoss,

    /// <summary>The earliest step whose held-out loss is within one standard error of the least.</summary>
    OneStandardError,
}

/// <summary>The loss that is measured on held-out rows.</summary>
public enum ValidationMetric
{
    /// <summary>The family's mean deviance: squared error for the Gaussian family, twice the log-loss for classifiers.</summary>
    Deviance,

    /// <summary>The mean distance between the label and its predicted mean.</summary>
    AbsoluteError,

    /// <summary>The share of wrong predicted labels. For classifiers only.</summary>
    Misclassification,
}
