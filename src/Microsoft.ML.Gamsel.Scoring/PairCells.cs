namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>
/// Walks the values that a row gives a pair. A valid row gives one of each feature. If a one-hot block has several slots
/// set, each meets each value of the other feature, so that the order of the levels does not matter.
/// </summary>
internal ref struct PairCells
{
    private readonly FeatureSlots _firstInput;
    private readonly FeatureSlots _secondInput;
    private FeatureVector _row;
    private float _first;
    private float _second;

    /// <summary>Starts at the row's first two values.</summary>
    public PairCells(FeatureVector row, FeatureInfo[] features, PairEffect pair)
    {
        _row = row;
        _firstInput = features[pair.First.Feature].Input;
        _secondInput = features[pair.Second.Feature].Input;
        _first = _row.Read(_firstInput);
        _second = _row.Read(_secondInput);
    }

    public readonly float First => _first;

    public readonly float Second => _second;

    public bool MoveNext()
    {
        if (_row.ReadNext(_secondInput, ref _second))
            return true;
        if (!_row.ReadNext(_firstInput, ref _first))
            return false;
        _second = _row.Read(_secondInput);
        return true;
    }
}
