import { schedulerContract } from './scheduler-contract.js';
import { StandInRos } from './stand-in/network.js';

const [own, shared] = ['clearpath_mission_scheduler_msgs', 'clearpath_mission_manager_msgs'];
const DURATION = 'builtin_interfaces/Duration';
const SETTINGS = `string name, UtcTime start_time, uint8 mode, uint8 loop_repeats, ${DURATION} loop_interval,
  string[] mission_ids, float32 min_battery, ${DURATION} timeout, bool enabled`;
const types = {
  [`${own}/msg/UtcTime`]: 'uint8 hour, uint8 minute, uint8 second, uint16 millisecond',
  [`${own}/msg/Schedule`]: `string uuid, ${SETTINGS}`,
  [`${own}/msg/StorageState`]: 'Schedule[] schedules',
  [`${own}/msg/NextSchedule`]: `string uuid, ${DURATION} time_to_start`,
  [`${own}/srv/CreateSchedule`]: `${SETTINGS} --- Schedule result`,
  [`${own}/srv/UpdateSchedule`]: `string uuid, ${SETTINGS} --- Schedule result`,
  [`${own}/srv/CloneSchedule`]: 'string uuid, string new_name --- Schedule schedule',
  [`${own}/srv/EnableSchedule`]: 'string uuid, bool enable --- bool ok',
  [`${own}/srv/GetSchedule`]: 'string uuid --- Schedule schedule',
  [`${own}/srv/GetAllSchedules`]: '--- Schedule[] schedules',
  [`${own}/srv/GetNextSchedule`]: `--- string uuid, ${DURATION} time_to_start`,
  [`${own}/srv/ExportData`]: '--- string data',
  [`${own}/srv/ImportData`]: 'string data --- StorageState state',
  [`${own}/action/RunScheduleByUuid`]: `string uuid, ${DURATION} delay --- bool success --- string current_mission_uuid, string state`,
  [`${shared}/srv/AddRemoveById`]: 'string uuid, string parent_uuid, int32 position --- bool ok',
  [`${shared}/srv/DeleteById`]: 'string uuid --- bool ok',
  [`${shared}/srv/DeleteEverything`]: 'bool yes_i_am_absolutely_sure_i_want_to_do_this --- bool ok',
  'rmf_fleet_msgs/msg/ChargingAssignment': 'string robot_name, string waypoint_name, uint8 mode',
  'rmf_fleet_msgs/msg/ChargingAssignments': 'string fleet_name, ChargingAssignment[] assignments',
};

schedulerContract(() => {
  const network = new StandInRos(types);
  async function until(holds) {
    for (let waited = 0; !holds(); waited += 50) {
      if (waited > 60_000) throw new Error(`Waited in vain for ${holds}`);
      await network.clock.sleep(50);
    }
  }
  return { server: network.node('server'), client: network.node('client'), until };
});
