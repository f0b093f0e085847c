package dev.toolselect.springboot;

import java.util.Map;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Shows the state of the index. */
@Endpoint(id = "toolselect")
final class IndexEndpoint {
  private final IndexMonitor monitor;

  IndexEndpoint(IndexMonitor monitor) {
    this.monitor = monitor;
  }

  @ReadOperation
  public Map<String, Object> index() {
    return monitor.details();
  }
}
