using Microsoft.ML.Model.OnnxConverter;

namespace Microsoft.ML.Gamsel.Pipeline.Internals;

/// <summary>
/// Refuses export to ONNX. If a step only answered that it cannot be exported, ML.NET would fail without naming it, or
/// export the steps after it as if they were the whole pipeline.
/// </summary>
internal static class Onnx
{
    public static NotSupportedException Refusal(string step = "An additive model") => new(
        $"{step} cannot be converted to ONNX. Save the pipeline with Model.Save, or an additive model with SaveJson " +
        "and score it with the package Microsoft.ML.Gamsel.Scoring, which needs neither ML.NET nor native code.");
}

/// <summary>The base of a transform's mapper, by which it refuses.</summary>
internal abstract class NotForOnnx(string step) : ISaveAsOnnx
{
    public bool CanSaveOnnx(OnnxContext ctx) => throw Onnx.Refusal(step);

    public void SaveAsOnnx(OnnxContext ctx) => throw Onnx.Refusal(step);
}
