using FilterHost.Conformance.Xunit;

namespace MyName.Tests;

/// <summary>Every check of the filter contract, each as a separate test.</summary>
public class MyNameFilterTests : ConformanceTests<MyNameFilter>;
