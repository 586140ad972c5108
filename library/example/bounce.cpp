// Drops a light sphere at two speeds. Arguments are further settings, such as model=km.
#include <exception>
#include <iostream>
#include <velia/velia.hpp>

int main(int argc, char** argv) {
  const velia::Session session;
  try {
    for (const std::string speed : {"40", "50"}) {
      velia::Options options{.folder = "bounce-" + speed, .force = true};
      options.settings = {"sphere.density=1.2 g/cm^3", "sphere.impact_speed=" + speed + " cm/s",
                          "mesh.max_level=8"};
      options.settings.insert(options.settings.end(), argv + 1, argv + argc);

      const velia::Results results = session.run("paper/typical", options);

      if (!session.is_root()) continue;
      std::cout << speed << " cm/s: " << results.outcome << '\n';
      for (const char* key : {"contact_time_s", "restitution", "max_depth_m"}) {
        if (results.metrics.contains(key)) std::cout << "  " << key << ' ' << results.metrics.at(key) << '\n';
      }
    }
  } catch (const std::exception& error) {
    if (session.is_root()) std::cerr << error.what() << '\n';
    return 1;
  }
}
