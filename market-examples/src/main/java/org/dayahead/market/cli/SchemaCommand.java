package org.dayahead.market.cli;

import org.dayahead.market.io.CaseFormat;
import picocli.CommandLine.Command;

/** Prints the schema. */
@Command(name = "schema", description = "Prints the JSON Schema of a case.")
final class SchemaCommand extends Subcommand {
  @Override
  public Integer call() {
    out().print(CaseFormat.schema());
    return 0;
  }
}
