namespace Microsoft.ML.Gamsel.Snippets;

/// <summary>What a snippet may use without declaring it.</summary>
internal abstract class Snippet
{
    protected string[] args = [];
    protected MLContext ml = null!;
    protected IDataView data = null!;
    protected ITransformer model = null!;
    protected AdditiveModelParameters fit = null!;
}
