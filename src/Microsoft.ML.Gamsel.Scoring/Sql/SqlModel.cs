namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>Writes what a model gives, from the sums of its scores.</summary>
internal sealed class SqlModel
{
    // The exponential of this rounds to the single 0. That of much less is an error in PostgreSQL.
    private const double LeastExponent = -104;

    private readonly SqlSyntax _syntax;
    private readonly SqlScore[] _scores;
    private readonly LinkFunction _link;
    private readonly SqlScope _scope;

    public SqlModel(SqlDialect dialect, FittedPath[] scores, string? table, IReadOnlyDictionary<string, string>? columns)
    {
        _syntax = SqlSyntax.Of(dialect);
        var names = new SqlColumns(_syntax, scores[0], table, columns);
        var curves = new SqlCurves(_syntax);
        _scores = Array.ConvertAll(scores, score => new SqlScore(_syntax, names, curves, score));
        _link = scores[0].Link;
        _scope = new SqlScope(_syntax, names.FreePrefix + "_sum");
    }

    /// <summary>What <see cref="StepScorer.ToScore"/> gives.</summary>
    public string Score()
    {
        string sum = _scores[0].Write();
        if (_link == LinkFunction.Log)
            return Finish($"exp({_syntax.Clamp(_scope.Let(sum), LeastExponent, Math.Log(float.MaxValue))})");

        // Only a curve can take an ordinary number beyond the singles.
        return Finish(_scores[0].HasCurves ? _syntax.Clamp(_scope.Let(sum), float.MinValue, float.MaxValue) : sum);
    }

    /// <summary>The probability of a classifier's true class.</summary>
    public string Probability()
    {
        string logOdds = _syntax.Clamp(_scope.Let(_scores[0].Write()), LeastExponent, -LeastExponent);
        return Finish($"1 / (1 + exp(-({logOdds})))");
    }

    /// <summary>What <see cref="MulticlassAdditiveModel.ToProbabilities"/> gives.</summary>
    public string[] Shares()
    {
        string[] logOdds = Array.ConvertAll(_scores, score => _scope.Let(score.Write()));
        string[] negatives = Array.ConvertAll(logOdds, x => _scope.Let(_syntax.Clamp(x, float.MinValue, 0)));
        string top = _scope.Let(_syntax.Greatest(negatives));
        string[] weights = [.. logOdds
            .Zip(negatives, (x, negative) => _scope.Let($"{Exp($"({negative} - {top})")} / (1 + {Exp($"-abs({x})")})"))];
        string total = SqlScore.Sum([.. weights]);
        return Array.ConvertAll(weights, weight => Finish($"{weight} / ({total})"));

        string Exp(string negative) => $"exp({_syntax.Clamp(negative, LeastExponent, 0)})";
    }

    // In brackets, it can stand beside any operator.
    private string Finish(string result)
    {
        string whole = _scope.Return(result);
        return SqlText.Finish(whole == result ? $"({whole})" : whole);
    }
}
