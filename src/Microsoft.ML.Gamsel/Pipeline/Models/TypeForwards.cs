using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel;

// Compiled programs look for these types here, and find them in the scoring package.
[assembly: TypeForwardedTo(typeof(LevelEffect))]
[assembly: TypeForwardedTo(typeof(LinkFunction))]
[assembly: TypeForwardedTo(typeof(ShapeFunction))]
[assembly: TypeForwardedTo(typeof(TermContribution))]
[assembly: TypeForwardedTo(typeof(TermStatus))]
