package dev.toolselect.springboot;

import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Refuses unknown keys. Boot's own check gives no choices, and prints the value, which may be an
 * API key under a misspelt name.
 */
final class PropertyNames {
  private static final ConfigurationPropertyName ROOT = ConfigurationPropertyName.of("toolselect");

  private PropertyNames() {}

  static void check(Environment environment) {
    for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
      // Environment variables are shared with other programs, and do not show where a word ends.
      if (source instanceof IterableConfigurationPropertySource names
          && !(source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource)) {
        names.stream()
            .filter(ROOT::isAncestorOf)
            .forEach(name -> check(name, 1, ToolSelectProperties.class));
      }
    }
  }

  private static void check(ConfigurationPropertyName name, int depth, Class<?> group) {
    int length = name.getNumberOfElements();
    Set<String> choices = new TreeSet<>();
    for (RecordComponent field : group.getRecordComponents()) {
      String key = DataObjectPropertyName.toDashedForm(field.getName());
      choices.add(key);
      if (depth < length && name.chop(depth).append(key).equals(name.chop(depth + 1))) {
        Class<?> type = field.getType();
        if (type.isRecord()) {
          check(name, depth + 1, type);
          return;
        }
        if (type == Map.class
            || length == depth + 1
            || (type == List.class && name.isNumericIndex(depth + 1))) {
          return;
        }
      }
    }
    throw new SettingException(
        name.subName(1).toString(),
        "is not a property. Under "
            + name.chop(depth)
            + " the choices are: "
            + String.join(", ", choices));
  }
}
