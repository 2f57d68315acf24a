const vscode = require("vscode");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = (context) => {
  context.subscriptions.push(
    vscode.debug.registerDebugAdapterDescriptorFactory("stepback", {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(vscode.workspace.getConfiguration("stepback").get("path", "stepback"), ["dap"]),
    }),
    vscode.debug.registerDebugConfigurationProvider("stepback", {
      // Without a launch.json, F5 debugs the open file.
      resolveDebugConfiguration: (_folder, configuration) =>
        configuration.type
          ? configuration
          : { ...configuration, type: "stepback", request: "launch", name: "stepback", program: "${file}", stopOnEntry: true },
    }),
  );
};
