# Nothing here is hot, and optimising it would double the time to compile it.
add_compile_options(-O0)
fairway_precompile(command_headers ${FAIRWAY_MESSAGE_HEADERS})

fairway_library(fairway_command
  SOURCES arguments.cc file_flags.cc input_files.cc inputs.cc map_commands.cc outcome.cc
          plan_commands.cc profile_flags.cc progress.cc run_report.cc scenario_flags.cc
          server_flags.cc sim_commands.cc vehicle_commands.cc
  PUBLIC fairway_drawing fairway_vda5050 PRIVATE absl::cord absl::str_format)

fairway_program(fairway SOURCES main.cc LIBRARIES fairway_command)
target_compile_definitions(fairway PRIVATE FAIRWAY_VERSION="${PROJECT_VERSION}")
