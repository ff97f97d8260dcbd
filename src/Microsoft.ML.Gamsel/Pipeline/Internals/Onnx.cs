namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>
/// Refuses export to ONNX. If a model only answered that it cannot be exported, ML.NET would fail without naming it, or
/// export the steps after it as if they were the whole pipeline.
/// </summary>
internal static class Onnx
{
    public static NotSupportedException Refusal() => new(
        "An additive model cannot be converted to ONNX. Save the pipeline with Model.Save, or the model with SaveJson " +
        "and score it with the package Microsoft.ML.Gamsel.Scoring, which needs neither ML.NET nor native code.");
}
