using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace Microsoft.ML.Gamsel.IntegrationTests.Sql;

/// <summary>Every case, in every dialect. No SQL Server runs here, so its text is only parsed.</summary>
public class SqlScoreTests
{
    private static readonly Dictionary<string, MethodInfo> _makers = new[] { typeof(MadeUpCases), typeof(FittedCases) }
        .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
        .ToDictionary(method => method.Name);

    private static readonly ConcurrentDictionary<string, SqlCase> _cases = new();

    public static TheoryData<string> Names => [.. _makers.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Sqlite_gives_the_score(string name) => Case(name).AssertScores(SqlDialect.Sqlite);

    [PostgresTheory]
    [MemberData(nameof(Names))]
    public void PostgreSql_gives_the_score(string name) => Case(name).AssertScores(SqlDialect.PostgreSql, "SET jit = off");

    [Theory]
    [MemberData(nameof(Names))]
    public void SqlServer_parses_one_expression_over_the_columns_within_its_limits(string name)
    {
        SqlCase given = Case(name);

        Parts parts = Parse(given.Model.ToSql(SqlDialect.SqlServer));

        Assert.NotEmpty(parts.Columns);
        Assert.Subset(given.Columns.Select(column => column.Name).ToHashSet(), parts.Columns);
    }

    [SparkFact]
    public void Spark_gives_the_score() => Spark.AssertScores(_makers.Keys.Select(Case));

    [Fact]
    public void SqlServer_reads_every_level_as_its_name()
    {
        Parts parts = Parse(Case(nameof(MadeUpCases.Levels)).Model.ToSql(SqlDialect.SqlServer));

        Assert.Superset(MadeUpCases.AwkwardNames.Select(name => name + ".").ToHashSet(), parts.Texts);
    }

    [Theory]
    [InlineData("UTF-16le")]
    [InlineData("UTF-16be")]
    public void Sqlite_gives_the_score_in_any_encoding(string encoding)
    {
        Case(nameof(MadeUpCases.Levels)).AssertScores(SqlDialect.Sqlite, $"PRAGMA encoding = '{encoding}'");
        Case(nameof(MadeUpCases.Pairs)).AssertScores(SqlDialect.Sqlite, $"PRAGMA encoding = '{encoding}'");
    }

    [PostgresFact]
    public void PostgreSql_reads_backslashes_alike_under_its_old_setting() =>
        Case(nameof(MadeUpCases.Levels)).AssertScores(SqlDialect.PostgreSql, "SET standard_conforming_strings = off");

    internal static void AssertParses(string expression) => Assert.NotEmpty(Parse(expression).Columns);

    private static SqlCase Case(string name) => _cases.GetOrAdd(name, _ => (SqlCase)_makers[name].Invoke(null, []));

    // The grammar of SQL Server 2012, the oldest that the docs name.
    private static Parts Parse(string expression)
    {
        const int MostCaseLevels = 10;
        using var text = new StringReader($"SELECT {expression} FROM t");
        var script = (TSqlScript)new TSql110Parser(initialQuotedIdentifiers: true).Parse(text, out IList<ParseError> errors);
        Assert.Empty(errors.Select(error => error.Message));
        var select = (SelectStatement)Assert.Single(Assert.Single(script.Batches).Statements);
        var parts = new Parts();
        Assert.Single(((QuerySpecification)select.QueryExpression).SelectElements).Accept(parts);
        Assert.InRange(parts.CaseLevels, 1, MostCaseLevels);
        Assert.Equal(0, parts.Decimals);
        return parts;
    }

    private sealed class Parts : TSqlFragmentVisitor
    {
        private int _level;

        public HashSet<string> Columns { get; } = [];

        public HashSet<string> Texts { get; } = [];

        public int CaseLevels { get; private set; }

        public int Decimals { get; private set; }

        public override void Visit(Identifier node)
        {
            if (node.QuoteType == QuoteType.SquareBracket)
                Columns.Add(node.Value);
        }

        public override void Visit(NumericLiteral node) => Decimals++;

        public override void Visit(SimpleWhenClause node) => Texts.Add(Text(node.WhenExpression));

        public override void ExplicitVisit(SearchedCaseExpression node) => Descend(node);

        public override void ExplicitVisit(SimpleCaseExpression node) => Descend(node);

        private static string Text(ScalarExpression expression) => expression switch
        {
            BinaryExpression joined => Text(joined.FirstExpression) + Text(joined.SecondExpression),
            UnaryExpression signed => Text(signed.Expression),
            FunctionCall { Parameters: [IntegerLiteral code] } => $"{(char)int.Parse(code.Value, null)}",
            _ => Assert.IsAssignableFrom<Literal>(expression).Value,
        };

        private void Descend(CaseExpression node)
        {
            _level++;
            CaseLevels = Math.Max(CaseLevels, _level);
            node.AcceptChildren(this);
            _level--;
        }
    }
}
