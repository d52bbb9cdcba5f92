using FilterHost.Conformance.Xunit;

namespace MyName.Tests;

/// <summary>Every check of the simulator contract, each as a separate test.</summary>
public class MyNameSimulatorTests : ConformanceTests<MyNameSimulator>;
