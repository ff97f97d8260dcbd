namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>A surface's mesh and prior.</summary>
/// <param name="Resolution">An index into <see cref="Sides.Sizes"/>.</param>
/// <param name="Stiffness">See <see cref="Side.Penalty"/>.</param>
/// <param name="Size">See <see cref="SurfaceSystem.Weigh"/>.</param>
internal sealed record Tuning(int Resolution, double Stiffness, int Size);

/// <summary>One pair's fit to its partial residuals.</summary>
/// <param name="Pair">The features.</param>
/// <param name="Mesh">The nodes.</param>
/// <param name="Tuning">The mesh and prior that the data favour.</param>
/// <param name="Values">At each node, with the parts along one feature.</param>
/// <param name="Evidence">The log Bayes factor of an interaction against none.</param>
/// <param name="Freedom">The interaction's effective degrees of freedom.</param>
internal sealed record Surface(FeaturePair Pair, Mesh Mesh, Tuning Tuning, double[] Values, double Evidence, double Freedom);
