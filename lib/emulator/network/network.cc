#include "emulator/network/network.h"
#include "core/flush_denormals.h"
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

constexpr int fade_batch = 2 * network_plan::tile_samples;

void require(bool holds, const char* rule)
{
    if (!holds)
        throw std::invalid_argument(std::string("network_spec: ") + rule);
}

const network_spec& checked(const network_spec& spec)
{
    const auto has_ports = [](const auto& node) {
        return node.ports >= 1 && node.ports <= most_ports;
    };
    require(std::all_of(spec.senders.begin(), spec.senders.end(), has_ports) &&
                std::all_of(spec.receivers.begin(), spec.receivers.end(), has_ports),
            "give each node 1 to 8 ports");
    require(spec.fade_samples > 0, "fade_samples must be above 0");
    for (const sender_spec& sender : spec.senders)
        require(sender.power >= 0 && sender.level.window > 0, "a sender's level is wrong");
    for (const link_spec& link : spec.links) {
        require(link.channel && size_t(link.sender) < spec.senders.size() &&
                    size_t(link.receiver) < spec.receivers.size(),
                "a link needs a channel, a sender and a receiver");
        const channel_spec& channel = dsp::checked(*link.channel);
        require(channel.inputs == spec.senders[link.sender].ports &&
                    channel.outputs == spec.receivers[link.receiver].ports,
                "a link's ports must be those of its nodes");
        require(channel.clock_offset == 0, "a link cannot have a clock offset");
    }
    return spec;
}

bool have_one_shape(const network_spec& a, const network_spec& b)
{
    const auto join_alike = [](const link_spec& first, const link_spec& second) {
        return first.sender == second.sender && first.receiver == second.receiver;
    };
    return first_ports(a.senders) == first_ports(b.senders) &&
           first_ports(a.receivers) == first_ports(b.receivers) &&
           std::equal(a.links.begin(), a.links.end(), b.links.begin(), b.links.end(), join_alike);
}

} // namespace

network::network(const network_spec& spec, int threads)
    : d_first_spec(checked(spec)), d_first_input(first_ports(spec.senders)),
      d_threads(std::clamp(threads, 1, channel::most_threads)),
      d_changes(std::make_shared<network_realization>(spec, d_threads), d_time),
      d_levels(spec.senders.begin(), spec.senders.end()), d_scales(spec.senders.size()),
      d_in(d_first_input.back()), d_out(first_ports(spec.receivers).back()),
      d_silence(network_chunk::longest), d_spare_samples(d_out.size() * fade_batch),
      d_shared_links(d_changes.newest().shared_links()), d_input_log(inputs()),
      d_output_log(outputs()), d_unpublished(spec),
      d_reading{d_unpublished, std::vector<level_reading>(d_levels.size())}
{
    for (size_t port = 0; port < d_out.size(); ++port)
        d_spare_out.push_back(&d_spare_samples[port * fade_batch]);
    publish();
}

int64_t network::update(const network_spec& spec, change_order order)
{
    require(have_one_shape(checked(spec), d_first_spec), "the nodes and links cannot change");
    auto next = std::make_shared<network_realization>(spec, d_threads);
    d_shared_links = next->shared_links();
    const int lead = next->lead();
    return d_changes.post(std::move(next), order, lead);
}

void network::log_levels(std::shared_ptr<level_log> inputs, std::shared_ptr<level_log> outputs)
{
    d_input_log.fill(std::move(inputs));
    d_output_log.fill(std::move(outputs));
}

int network::carry_on(network_realization& next, network_realization& old,
                      const change_order& order)
{
    for (size_t sender = 0; sender < d_levels.size(); ++sender)
        d_levels[sender].follow(next.spec().senders[sender]);
    return next.carry_on(old, order.time);
}

void network::measure_senders(const cfloat* const* in, int first, int count)
{
    for (size_t port = 0; port < d_in.size(); ++port)
        d_in[port] = in[port] ? in[port] + first : nullptr;
    for (size_t sender = 0; sender < d_levels.size(); ++sender)
        d_levels[sender].measure(&d_in[d_first_input[sender]], count);
}

//! Goes as far as the next start or end of a fade. Returns how many samples that is.
int network::process_part(int count)
{
    const int longest = d_changes.is_fading(d_time) ? fade_batch : network_chunk::longest;
    const int64_t until = floor_to_multiple(d_time, network_plan::tile_samples) + longest;
    count = d_changes.render(
        d_time, std::min(count, int(until - d_time)), d_out.data(), d_spare_out.data(), outputs(),
        [&](network_realization& each, cfloat* const* out, int part) {
            for (size_t sender = 0; sender < d_levels.size(); ++sender)
                d_scales[sender] = d_levels[sender].scale_under(each.spec().senders[sender]);
            each.process({d_in.data(), d_scales.data(), out, d_time, part});
        });
    d_changes.newest().move_energies_into(d_unpublished);
    d_time += count;
    return count;
}

void network::process(const cfloat* const* in, cfloat* const* out, int count)
{
    [[maybe_unused]] const flush_denormals scope;
    for (int done = 0, measured = 0; done < count;) {
        if (done == measured) {
            measured += d_changes.take_due(d_time, count - done,
                                           [this](auto&... both) { return carry_on(both...); });
            measure_senders(in, done, measured - done);
        }
        for (size_t port = 0; port < d_in.size(); ++port)
            d_in[port] = in[port] ? in[port] + done : d_silence.data();
        for (size_t port = 0; port < d_out.size(); ++port)
            d_out[port] = out[port] + done;
        done += process_part(measured - done);
    }
    d_input_log.add(d_time + channel::latency - count, in, 0, count);
    d_output_log.add(d_time - count, out, 0, count);
    const network_realization& newest = d_changes.newest();
    for (size_t link = 0; link < newest.spec().links.size(); ++link)
        d_run_outs.note(*newest.spec().links[link].channel, newest.played_at(link, d_time));
    publish();
}

// The stream never waits for a reader. What it cannot hand over now goes with the next call.
void network::publish()
{
    const std::unique_lock<std::mutex> guard(d_reading_mutex, std::try_to_lock);
    if (!guard)
        return;
    d_unpublished.move_into(d_reading.energies);
    for (size_t sender = 0; sender < d_levels.size(); ++sender)
        d_reading.levels[sender] = d_levels[sender].reading();
}

network::reading network::read() const
{
    const std::lock_guard<std::mutex> guard(d_reading_mutex);
    return d_reading;
}

} // namespace gr::chanlab::dsp
