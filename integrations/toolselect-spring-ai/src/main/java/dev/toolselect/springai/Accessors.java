package dev.toolselect.springai;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;

/** Reaches, by name, what Spring AI has no common type for. A member that is absent gives null. */
final class Accessors {
  private Accessors() {}

  static @Nullable Object call(@Nullable Object target, String getter) {
    Method method = target == null ? null : ReflectionUtils.findMethod(target.getClass(), getter);
    return method != null && method.trySetAccessible()
        ? ReflectionUtils.invokeMethod(method, target)
        : null;
  }

  static @Nullable Object field(Object target, String name) {
    Field field = ReflectionUtils.findField(target.getClass(), name);
    return field != null && field.trySetAccessible()
        ? ReflectionUtils.getField(field, target)
        : null;
  }

  /** Sets a property of a builder or a bean, if it has one. */
  static void set(Object target, String property, @Nullable Object value) {
    String setter = "set" + StringUtils.capitalize(property);
    for (Method method : target.getClass().getMethods()) {
      if ((method.getName().equals(property) || method.getName().equals(setter))
          && method.getParameterCount() == 1
          && !method.getParameterTypes()[0].isPrimitive()
          && method.trySetAccessible()) {
        ReflectionUtils.invokeMethod(method, target, value);
      }
    }
  }
}
